import type { WasmInstruction } from "../../../compiler/wasm/module.ts";
import { opcodeNamed } from "../../../compiler/wasm/opcodes.ts";
import { ACCESS } from "../model/layout.ts";

/** How many instructions may lie between a plain load and the compare-and-exchange that it feeds. */
const GUESS_DISTANCE = 64;

/** Whether the code uses the value that this atomic instruction returns. */
export function usesAtomicResult(body: readonly WasmInstruction[], position: number): boolean {
  return /\.atomic\.(load|rmw)/.test(body[position]!.name) && body[position + 1]?.name !== "drop";
}

/** The race check's `atomic` and `acquires` bits for an access. */
export function orderingOf(body: readonly WasmInstruction[], position: number): number {
  const atomic = body[position]!.name.includes(".atomic.") || isFirstGuess(body, position);
  return (atomic ? ACCESS.atomic : 0) | (usesAtomicResult(body, position) ? ACCESS.acquires : 0);
}

/**
 * WebAssembly has no atomic minimum, maximum or float addition. Compilers make them from a plain load and a
 * loop of compare-and-exchange that corrects it, so that load may be stale and is no race with other atomics.
 */
function isFirstGuess(body: readonly WasmInstruction[], position: number): boolean {
  const load = body[position]!;
  if (!load.name.includes(".load")) return false;
  const stop = body
    .slice(position, position + GUESS_DISTANCE)
    .find(({ name }) => /call|store|\.atomic\.|^end$/.test(name));
  return (
    stop !== undefined &&
    stop.name.includes("cmpxchg") &&
    opcodeNamed(stop.name).width === opcodeNamed(load.name).width
  );
}
