import type { SubgroupFeature } from "../base/target.ts";

/** The device's maths functions, and how many f32 operands each takes. `atan2` is (y, x). */
// prettier-ignore
export const MATH_ARITY = {
  sqrt: 1, rsqrt: 1, sin: 1, cos: 1, tan: 1, asin: 1, acos: 1, atan: 1, sinh: 1, cosh: 1, tanh: 1,
  exp: 1, exp2: 1, log: 1, log2: 1, atan2: 2, pow: 2, min: 2, max: 2, fma: 3,
} as const;
export type MathName = keyof typeof MATH_ARITY;
/** The immediate of a `math` operation is an index into this. */
export const MATH_NAMES = Object.keys(MATH_ARITY) as readonly MathName[];

export const WARP_LANES = 32;

/**
 * What invocations do at a `barrier`, whose immediate is an index into this. Only the first must be reached by the whole
 * workgroup, and warps/ builds the others from it.
 *
 * - `remaining` waits for the invocations that have not returned.
 * - `sync` waits for the lanes of the warp that take the same path.
 * - `shuffle` (value, lane) and `ballot` (condition) also give an i32.
 */
export const MEETINGS = ["workgroup", "remaining", "sync", "shuffle", "ballot"] as const;
export type WarpOperation = "sync" | "shuffle" | "ballot";

export const COMBINERS = ["add", "mul", "min", "max", "min_u", "max_u", "and", "or", "xor"] as const;
/** On i32, `min` and `max` are signed. f32 takes the first four. */
export type Combiner = (typeof COMBINERS)[number];

/** Each comment gives the signature of the import that asks for the operation. */
export type SubgroupOperation =
  /** `(i32) -> i32`, except that `elect` takes nothing and `ballot` may return an i64 or a v128. */
  | { readonly kind: "vote"; readonly name: "any" | "all" | "elect" | "ballot" }
  /** `(T, i32) -> T` for i32 or f32; `broadcast_first` is `(T) -> T`. */
  | { readonly kind: "shuffle"; readonly name: "shuffle" | "shuffle_xor" | "broadcast_first" }
  /** `(T) -> T` for i32 or f32. `scan` includes the lane's own value. */
  | { readonly kind: "reduce" | "scan" | "exclusive_scan"; readonly combiner: Combiner };

export function subgroupFeatureOf(operation: SubgroupOperation): SubgroupFeature {
  if (operation.kind === "vote")
    return operation.name === "elect" ? "basic" : operation.name === "ballot" ? "ballot" : "vote";
  if (operation.kind === "shuffle") return operation.name === "broadcast_first" ? "ballot" : "shuffle";
  return "arithmetic";
}
