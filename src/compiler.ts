// The compiler alone, as `scoria/compiler`. It needs nothing of Node, so it runs in a browser too.
export { compile } from "./compiler/compile.ts";
export type {
  CompiledKernel,
  KernelLayout,
  LayoutBinding,
  Note,
  PushConstant,
} from "./compiler/compiled-kernel.ts";
export { CompileError } from "./compiler/errors.ts";
export type { Position } from "./compiler/errors.ts";
export type { Argument, CompileOptions, FloatMode } from "./compiler/options.ts";
export { disassemble } from "./compiler/spirv/reader/disassemble.ts";
export { PORTABLE_TARGET } from "./compiler/target.ts";
export type { Target } from "./compiler/target.ts";
