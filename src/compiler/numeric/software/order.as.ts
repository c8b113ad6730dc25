// Among numbers that are not negative, the order of the bits is the order of the values.

import { canonicalNan, isNan, magnitudeOf, signOf } from "./format.as";

function unordered<T>(a: T, b: T): i32 {
  return i32(isNan<T>(a)) | i32(isNan<T>(b));
}

function bothZero<T>(a: T, b: T): i32 {
  return i32(magnitudeOf<T>(a | b) == 0);
}

/** Whether `a` comes first, counting -0 as below +0. For equal bits the answer is either. */
function precedes<T>(a: T, b: T): i32 {
  return i32(a < b) ^ i32(signOf<T>(a | b) != 0);
}

export function equal<T>(a: T, b: T): i32 {
  return (i32(a == b) & i32(!isNan<T>(a))) | bothZero<T>(a, b);
}

export function less<T>(a: T, b: T): i32 {
  return precedes<T>(a, b) & i32(!(i32(a == b) | bothZero<T>(a, b) | unordered<T>(a, b)));
}

export function lessOrEqual<T>(a: T, b: T): i32 {
  return (precedes<T>(a, b) | i32(a == b) | bothZero<T>(a, b)) & i32(!unordered<T>(a, b));
}

export function minimum<T>(a: T, b: T): T {
  return select<T>(canonicalNan<T>(), select<T>(a, b, precedes<T>(a, b)), unordered<T>(a, b));
}

export function maximum<T>(a: T, b: T): T {
  return select<T>(canonicalNan<T>(), select<T>(b, a, precedes<T>(a, b)), unordered<T>(a, b));
}
