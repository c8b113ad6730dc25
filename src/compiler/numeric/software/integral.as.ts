// Rounding to a whole number, in the same format.

import {
  bias,
  bit,
  canonicalNan,
  exponentField,
  fractionBits,
  isNan,
  magnitudeOf,
  powerOfTwo,
  signOf,
} from "./format.as";

/** The bits below the binary point, for a value of at least 1. */
function fractionMask<T>(value: T): T {
  const wholeBits = min(exponentField<T>(value) - bias<T>(), fractionBits<T>());
  return (bit<T>(fractionBits<T>()) - 1) >> (wholeBits as T);
}

/** Adds `increment` and drops the fraction. A value below 1 becomes 1 if `smallRoundsUp`, or else 0. */
function dropFraction<T>(value: T, increment: T, smallRoundsUp: i32): T {
  const small = signOf<T>(value) | select<T>(powerOfTwo<T>(0), 0, smallRoundsUp);
  const large = (value + increment) & ~fractionMask<T>(value);
  const result = select<T>(small, large, exponentField<T>(value) < bias<T>());
  return select<T>(canonicalNan<T>(), result, isNan<T>(value));
}

function roundDirected<T>(value: T, awayFromZero: bool): T {
  const increment = select<T>(fractionMask<T>(value), 0, awayFromZero);
  return dropFraction<T>(value, increment, i32(awayFromZero) & i32(magnitudeOf<T>(value) != 0));
}

export function roundTowardZero<T>(value: T): T {
  return dropFraction<T>(value, 0, 0);
}

export function roundDown<T>(value: T): T {
  return roundDirected<T>(value, signOf<T>(value) != 0);
}

export function roundUp<T>(value: T): T {
  return roundDirected<T>(value, signOf<T>(value) == 0);
}

export function roundToEven<T>(value: T): T {
  const mask = fractionMask<T>(value);
  const odd = (value & (mask + 1)) != 0;
  return dropFraction<T>(value, (mask + (odd as T)) >> 1, i32(magnitudeOf<T>(value) > powerOfTwo<T>(-1)));
}
