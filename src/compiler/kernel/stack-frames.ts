import type { Span } from "../base/spans.ts";
import type { WasmModule } from "../wasm/module.ts";

/** What LLVM's linker calls the stack pointer, in modules from C, C++ and Rust. */
const STACK_POINTER = "__stack_pointer";
/** A frame's lowest array may be indexed from a little below it. */
const MARGIN_BYTES = 32;
const DEEPEST_CALLS = 64;

/**
 * The words that LLVM's stack frames take, in a chain of direct calls from `entry`. Those languages leave them without
 * a value until they are written. Undefined for a module from any other compiler.
 */
export function findStackFrames({ globals, functions }: WasmModule, entry: number): Span | undefined {
  const pointer = globals.findIndex(({ name }) => name === STACK_POINTER);
  const top = globals[pointer]?.initial;
  if (top?.kind !== "bits") return undefined;

  const depths = new Map<number, number>();
  const depthOf = (index: number, calls: number): number => {
    if (depths.has(index) || calls === DEEPEST_CALLS) return depths.get(index) ?? 0;
    depths.set(index, 0);
    const instructions = functions[index]!.body?.instructions ?? [];
    let [own, deepest] = [0, 0];
    instructions.forEach(({ name, index: operand }, at) => {
      if (name === "call") deepest = Math.max(deepest, depthOf(operand, calls + 1));
      if (name !== "global.get" || operand !== pointer) return;
      const [size, next] = instructions.slice(at + 1, at + 3);
      if (size?.name !== "i32.const") return;
      const amount = Number(BigInt.asIntN(32, size.bits!));
      own = Math.max(own, next?.name === "i32.sub" ? amount : next?.name === "i32.add" ? -amount : 0);
    });
    depths.set(index, own + deepest);
    return own + deepest;
  };
  const depth = depthOf(entry, 0);
  const end = Number(top.bits);
  return depth > 0
    ? { start: Math.ceil((end - depth - MARGIN_BYTES) / 4), end: Math.floor(end / 4) }
    : undefined;
}
