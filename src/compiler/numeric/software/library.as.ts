// This folder does IEEE 754 arithmetic and 64-bit division with integer operations, for devices that lack them or do
// not promise exact results. It is AssemblyScript: `npm run generate:arithmetic` builds it into library.generated.ts,
// and scalar/library.ts inlines a routine at each use.
//
// Each routine is named after its instruction, and takes and returns floats as their bits. It computes both sides of
// every choice, because the inliner handles no branch, loop or memory access.

import { add, divide, multiply, squareRoot, subtract } from "./arithmetic.as";
import { fromSigned, fromUnsigned, toInteger } from "./conversions.as";
import { roundDown, roundToEven, roundTowardZero, roundUp } from "./integral.as";
import { equal, less, lessOrEqual, maximum, minimum } from "./order.as";

export { demote as f32_demote_f64, promote as f64_promote_f32 } from "./conversions.as";
export { divideUnsigned as i64_div_u } from "./division.as";

// AssemblyScript cannot export a generic function, hence a wrapper for each use.

export function f32_add(a: u32, b: u32): u32 {
  return add<u32>(a, b);
}
export function f32_sub(a: u32, b: u32): u32 {
  return subtract<u32>(a, b);
}
export function f32_mul(a: u32, b: u32): u32 {
  return multiply<u32>(a, b);
}
export function f32_div(a: u32, b: u32): u32 {
  return divide<u32>(a, b);
}
export function f32_min(a: u32, b: u32): u32 {
  return minimum<u32>(a, b);
}
export function f32_max(a: u32, b: u32): u32 {
  return maximum<u32>(a, b);
}
export function f32_eq(a: u32, b: u32): i32 {
  return equal<u32>(a, b);
}
export function f32_lt(a: u32, b: u32): i32 {
  return less<u32>(a, b);
}
export function f32_le(a: u32, b: u32): i32 {
  return lessOrEqual<u32>(a, b);
}
export function f32_sqrt(a: u32): u32 {
  return squareRoot<u32>(a);
}
export function f32_floor(a: u32): u32 {
  return roundDown<u32>(a);
}
export function f32_ceil(a: u32): u32 {
  return roundUp<u32>(a);
}
export function f32_trunc(a: u32): u32 {
  return roundTowardZero<u32>(a);
}
export function f32_nearest(a: u32): u32 {
  return roundToEven<u32>(a);
}
export function f32_convert_i32_s(a: u32): u32 {
  return fromSigned<u32, u32>(a);
}
export function f32_convert_i32_u(a: u32): u32 {
  return fromUnsigned<u32, u32>(a);
}
export function i32_trunc_f32(a: u32): u32 {
  return toInteger<u32, u32>(a);
}
export function f32_convert_i64_s(a: u64): u32 {
  return fromSigned<u64, u32>(a);
}
export function f32_convert_i64_u(a: u64): u32 {
  return fromUnsigned<u64, u32>(a);
}
export function i64_trunc_f32(a: u32): u64 {
  return toInteger<u32, u64>(a);
}

export function f64_add(a: u64, b: u64): u64 {
  return add<u64>(a, b);
}
export function f64_sub(a: u64, b: u64): u64 {
  return subtract<u64>(a, b);
}
export function f64_mul(a: u64, b: u64): u64 {
  return multiply<u64>(a, b);
}
export function f64_div(a: u64, b: u64): u64 {
  return divide<u64>(a, b);
}
export function f64_min(a: u64, b: u64): u64 {
  return minimum<u64>(a, b);
}
export function f64_max(a: u64, b: u64): u64 {
  return maximum<u64>(a, b);
}
export function f64_eq(a: u64, b: u64): i32 {
  return equal<u64>(a, b);
}
export function f64_lt(a: u64, b: u64): i32 {
  return less<u64>(a, b);
}
export function f64_le(a: u64, b: u64): i32 {
  return lessOrEqual<u64>(a, b);
}
export function f64_sqrt(a: u64): u64 {
  return squareRoot<u64>(a);
}
export function f64_floor(a: u64): u64 {
  return roundDown<u64>(a);
}
export function f64_ceil(a: u64): u64 {
  return roundUp<u64>(a);
}
export function f64_trunc(a: u64): u64 {
  return roundTowardZero<u64>(a);
}
export function f64_nearest(a: u64): u64 {
  return roundToEven<u64>(a);
}
export function f64_convert_i32_s(a: u32): u64 {
  return fromSigned<u32, u64>(a);
}
export function f64_convert_i32_u(a: u32): u64 {
  return fromUnsigned<u32, u64>(a);
}
export function i32_trunc_f64(a: u64): u32 {
  return toInteger<u64, u32>(a);
}
export function f64_convert_i64_s(a: u64): u64 {
  return fromSigned<u64, u64>(a);
}
export function f64_convert_i64_u(a: u64): u64 {
  return fromUnsigned<u64, u64>(a);
}
export function i64_trunc_f64(a: u64): u64 {
  return toInteger<u64, u64>(a);
}
