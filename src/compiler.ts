// The compiler alone, as `scoria/compiler`. It needs nothing of Node, so it runs in a browser too.
export type {
  CompiledKernel,
  KernelLayout,
  LayoutBinding,
  Note,
  PushConstant,
} from "./compiler/base/compiled-kernel.ts";
export { CompileError } from "./compiler/base/errors.ts";
export type { Position } from "./compiler/base/errors.ts";
export type { Argument, CompileOptions, FloatMode } from "./compiler/base/options.ts";
export { PORTABLE_TARGET } from "./compiler/base/target.ts";
export type { Target } from "./compiler/base/target.ts";
export { compile } from "./compiler/compile.ts";
export { disassemble } from "./compiler/spirv/reader/disassemble.ts";
