import type { Request } from "../kernel/request.ts";
import { hasNativeFloat64 } from "../numeric/scalar/carriers.ts";
import type { WasmInstruction } from "../wasm/module.ts";

/**
 * What things add to a driver's build time, in units of one arithmetic instruction. lavapipe builds a loop over the
 * lanes for each access, and takes about 0.3 ms for each unit of a typical shader.
 */
export const COSTS = {
  branch: 3,
  access: 12,
  /** An index into a local array becomes a gather or a scatter. */
  localAccess: 25,
  pagedAccess: 70,
  loop: 40,
  bulkInstruction: 160,
  /** A call through a dispatcher, with its return. */
  dispatchedCall: 25,
  /** For each loop of a kernel that pauses, and each word that it saves. */
  savedWord: 10,
  /** An operation on a pair of words, where the device has no 64-bit integers. */
  splitOperation: 4,
} as const;

const FREE = /^(local\.|global\.|block|end|else|nop|drop|return$)|\.const$|reinterpret/;
const SOFTWARE_COSTS: readonly (readonly [RegExp, number])[] = [
  [/div|sqrt/, 140],
  [/add|sub|mul/, 60],
  [/convert|trunc|promote|demote|floor|ceil|nearest/, 25],
  [/eq|ne$|lt|le|gt|ge|min|max/, 8],
];

/** Estimates the cost of each instruction, apart from what it calls. */
export function costsFor({ target, floats }: Request): (instruction: WasmInstruction) => number {
  const known = new Map<string, number>();
  const costOf = (name: string): number => {
    if (FREE.test(name)) return 0;
    if (name === "loop") return COSTS.loop;
    if (/^(if|br)/.test(name)) return COSTS.branch;
    if (/^(memory|table)\.(copy|fill|init)/.test(name)) return COSTS.bulkInstruction;
    if (/load|store|atomic/.test(name))
      return COSTS.access * (name.startsWith("v128") ? 4 : /^.64\.\D*$/.test(name) ? 2 : 1);
    const wide = name.includes("64") && !target.int64 ? COSTS.splitOperation : 1;
    const isSoftware =
      (name.includes("f64") && !hasNativeFloat64(target)) ||
      (/f32|f64/.test(name) && floats === "exact") ||
      (/^i64\.(div|rem)/.test(name) && !target.int64);
    const routine = isSoftware
      ? SOFTWARE_COSTS.find(([names]) => names.test(name.replace("rem", "div")))?.[1]
      : 1;
    return (routine ?? 1) * wide * (isSoftware ? Number(/x(\d)/.exec(name)?.[1] ?? 1) : 1);
  };
  return ({ name }) => known.get(name) ?? known.set(name, costOf(name)).get(name)!;
}
