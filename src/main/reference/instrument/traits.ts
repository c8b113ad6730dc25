import type { Trait } from "../model/types.ts";
import { usesAtomicResult } from "./atomics.ts";
import type { ModuleContext } from "./context.ts";
import { waitsForOthers } from "./imports.ts";

const EXACT_MATHS = ["min", "max"];
const ROUNDED_MATHS = ["sqrt", "rsqrt", "fma"];

/** Finds the traits of the code that the entry can reach. */
export function findTraits({ module, graph, imports }: ModuleContext): Trait[] {
  const traits = new Set<Trait>();
  let exchanges = false;
  for (const index of graph.reachable) {
    const { type, body } = module.functions[index]!;
    const meaning = imports.get(index);
    if (meaning?.kind === "math" && !EXACT_MATHS.includes(meaning.name)) {
      traits.add(ROUNDED_MATHS.includes(meaning.name) ? "device-rounding" : "maths");
    }
    if (
      meaning &&
      "combiner" in meaning &&
      type.params[0] === "f32" &&
      !EXACT_MATHS.includes(meaning.combiner)
    ) {
      traits.add("device-rounding");
    }
    if (meaning && meaning.kind !== "barrier" && meaning.kind !== "warp" && waitsForOthers(meaning))
      traits.add("subgroups");
    body?.instructions.forEach(({ name }, position, all) => {
      if (/^f.*\.(add|sub|mul)$/.test(name)) traits.add("float-arithmetic");
      if (/^f.*\.(div|sqrt)$/.test(name)) traits.add("division");
      if (name.includes("xchg") || usesAtomicResult(all, position)) traits.add("atomic-order");
      exchanges ||= name.includes("cmpxchg");
    });
  }
  // A loop around a compare-and-exchange is how floats are added atomically, in no fixed order.
  if (exchanges && traits.has("float-arithmetic")) traits.add("device-rounding");
  return [...traits];
}
