import type { WasmInstruction, WasmModule } from "../wasm/module.ts";
import type { Component } from "./components.ts";

/** A function that only formats a message before it traps is worth leaving out from this size on. */
const PANIC_MACHINERY_INSTRUCTIONS = 500;
/** Known by name, because a `no_std` program's handler is small, and often a `loop {}` that would hang the device. */
const RUST_PANIC = /rust_begin_unwind|^core::panicking::|^_ZN4core9panicking/;

interface Reach {
  readonly instructions: number;
  readonly callsIndirectly: boolean;
  /** It can store through an import, or print. */
  readonly hasOutput: boolean;
}

/**
 * The functions that never return and only report a failure on their way to a trap, as Rust's panics do
 * with `core::fmt`. A call of one is compiled as that trap. `components` has callees before their callers.
 */
export function findPanics(module: WasmModule, components: readonly Component[]): Set<number> {
  const reaches = new Map<number, Reach>();
  const panics = new Set<number>();
  for (const { members, successors } of components) {
    const functions = members.map((index) => module.functions[index]!);
    const below = [...successors].flatMap((index) => reaches.get(index) ?? []);
    const reach: Reach = {
      instructions: [
        ...below.map((each) => each.instructions),
        ...functions.map(({ body }) => body?.instructions.length ?? 0),
      ].reduce((a, b) => a + b),
      callsIndirectly:
        below.some((each) => each.callsIndirectly) ||
        functions.some(({ body }) => body?.instructions.some(({ name }) => name === "call_indirect")),
      hasOutput:
        below.some((each) => each.hasOutput) ||
        functions.some(({ imported }) => /:store|^print/.test(imported?.name ?? "")),
    };
    const isMachinery =
      reach.callsIndirectly && !reach.hasOutput && reach.instructions >= PANIC_MACHINERY_INSTRUCTIONS;
    for (const index of members) {
      reaches.set(index, reach);
      const { name, body } = module.functions[index]!;
      const isNamed = body && RUST_PANIC.test(name) && !reach.hasOutput;
      if (isNamed || (isMachinery && endsInTrap(body!.instructions))) panics.add(index);
    }
  }
  return panics;
}

/**
 * Rust's tables hold its formatting and panic code, which any indirect call of the same type might reach.
 * Where `reached`, the functions that the kernel calls by name, has none of that, it is unlikely to.
 */
export function findUnlikelyTargets({ functions }: WasmModule, reached: ReadonlySet<number>): Set<number> {
  if ([...reached].some((index) => functions[index]!.name.includes("fmt"))) return new Set();
  return new Set(
    [...functions.keys()].filter((index) => !reached.has(index) && /fmt|panic/i.test(functions[index]!.name)),
  );
}

/** A toolchain marks a function that cannot return: its last call is followed by `unreachable`, and nothing leaves it early. */
function endsInTrap(instructions: readonly WasmInstruction[]): boolean {
  if (instructions.at(-2)?.name !== "unreachable" || !instructions.at(-3)?.name.startsWith("call"))
    return false;
  let depth = 0;
  return instructions.every(({ name, index, labels }) => {
    if (name === "block" || name === "loop" || name === "if") depth++;
    else if (name === "end") depth--;
    else if (name === "br" || name === "br_if") return index !== depth;
    return !name.startsWith("return") && !labels?.includes(depth);
  });
}
