import {
  bias,
  canonicalNan,
  exponentBits,
  exponentField,
  exponentOf,
  infinity,
  isNan,
  magnitudeOf,
  placeExponent,
  shiftLeft,
  significandOf,
  signBit,
  signOf,
  width,
} from "./format.as";
import { roundAnyRange, roundInRange } from "./rounding.as";

/** Moves bits from the top of one width to the top of another. */
function alignTop<From, To>(value: From): To {
  if (sizeof<From>() == sizeof<To>()) return value as To;
  return sizeof<From>() < sizeof<To>() ? ((u64(value) << 32) as To) : ((u64(value) >> 32) as To);
}

/** Takes a significand whose leading one is the top bit to the form that rounding needs. */
function forRounding<From, To>(significand: From): To {
  const moved = alignTop<From, To>(significand);
  const lost = sizeof<From>() > sizeof<To>() ? ((u32(significand) != 0) as To) : (0 as To);
  return (moved >> 1) | (moved & 1) | lost;
}

/** Truncates a float to a signed or an unsigned integer. The result is only right if it is in range. */
export function toInteger<Float, Integer>(value: Float): Integer {
  const exponent = exponentField<Float>(value) - bias<Float>();
  const significand = alignTop<Float, Integer>(
    shiftLeft<Float>(value, exponentBits<Float>()) | signBit<Float>(),
  );
  const whole = select<Integer>(
    0,
    significand >> ((width<Integer>() - 1 - exponent) as Integer),
    exponent < 0,
  );
  return select<Integer>(0 - whole, whole, signOf<Float>(value) != 0);
}

export function fromUnsigned<Integer, Float>(value: Integer): Float {
  const shift = i32(clz<Integer>(value));
  const exponent = bias<Float>() + width<Integer>() - 1 - shift;
  const rounded = roundInRange<Float>(
    exponent,
    forRounding<Integer, Float>(shiftLeft<Integer>(value, shift)),
  );
  return select<Float>(0, rounded, value == 0);
}

export function fromSigned<Integer, Float>(value: Integer): Float {
  const sign = signOf<Integer>(value);
  const magnitude = select<Integer>(0 - value, value, sign != 0);
  return alignTop<Integer, Float>(sign) | fromUnsigned<Integer, Float>(magnitude);
}

function withSpecialCases<From, To>(value: From, finite: To): To {
  const nonzero = select<To>(infinity<To>(), finite, magnitudeOf<From>(value) == infinity<From>());
  const magnitude = select<To>(0, nonzero, magnitudeOf<From>(value) == 0);
  const signed = alignTop<From, To>(signOf<From>(value)) | magnitude;
  return select<To>(canonicalNan<To>(), signed, isNan<From>(value));
}

export function promote(value: u32): u64 {
  const exponent = exponentOf<u32>(value) - bias<u32>() + bias<u64>();
  const fraction = alignTop<u32, u64>(significandOf<u32>(value) << 1) >> u64(exponentBits<u64>() + 1);
  return withSpecialCases<u32, u64>(value, placeExponent<u64>(exponent) | fraction);
}

export function demote(value: u64): u32 {
  // A subnormal f64 is so far below any f32 that it need not be normalised.
  const exponent = exponentField<u64>(value) - bias<u64>() + bias<u32>();
  const significand = shiftLeft<u64>(value, exponentBits<u64>()) | signBit<u64>();
  return withSpecialCases<u64, u32>(value, roundAnyRange<u32>(exponent, forRounding<u64, u32>(significand)));
}
