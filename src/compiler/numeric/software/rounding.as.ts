// Rounds a result to its format. The significand must have its leading one in the second bit from the top.
// Its lowest bit is "sticky": set if anything was lost below it.

import { bias, bit, exponentBits, infinity, placeExponent, width } from "./format.as";

/** How many low bits of such a significand are rounded away. */
export function guardBits<T>(): i32 {
  return exponentBits<T>() - 1;
}

export function shiftRightSticky<T>(value: T, distance: i32): T {
  const count = min(distance, width<T>() - 1) as T;
  const kept = value >> count;
  return kept | ((kept << count != value) as T);
}

/** Rounds to nearest, ties to even. `exponent` is biased, and is 1 for a subnormal. */
export function roundInRange<T>(exponent: i32, significand: T): T {
  const guard = guardBits<T>() as T;
  const odd = (significand >> guard) & 1;
  const rounded = (significand + (bit<T>(guardBits<T>() - 1) - 1) + odd) >> guard;
  // The leading one lands in the exponent field and adds 1 to it, or 2 if rounding carried.
  return placeExponent<T>(exponent - 1) + rounded;
}

/** The nearest magnitude for any biased exponent, through gradual underflow and up to infinity. */
export function roundAnyRange<T>(exponent: i32, significand: T): T {
  const raised = max(exponent, 1);
  const lowered = shiftRightSticky<T>(significand, raised - exponent);
  return min<T>(roundInRange<T>(min(raised, 2 * bias<T>() + 1), lowered), infinity<T>());
}
