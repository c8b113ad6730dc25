// The layout of an IEEE 754 number. `T` holds its bits: u32 for an f32, and u64 for an f64.

export function width<T>(): i32 {
  return sizeof<T>() * 8;
}

export function fractionBits<T>(): i32 {
  return sizeof<T>() == 4 ? 23 : 52;
}

export function exponentBits<T>(): i32 {
  return width<T>() - 1 - fractionBits<T>();
}

export function bias<T>(): i32 {
  return sizeof<T>() == 4 ? 127 : 1023;
}

export function shiftLeft<T>(value: T, count: i32): T {
  return value << (count as T);
}

export function placeExponent<T>(field: i32): T {
  return shiftLeft<T>(field as T, fractionBits<T>());
}

export function bit<T>(position: i32): T {
  return shiftLeft<T>(1, position);
}

export function signBit<T>(): T {
  return bit<T>(width<T>() - 1);
}

export function powerOfTwo<T>(exponent: i32): T {
  return placeExponent<T>(exponent + bias<T>());
}

export function infinity<T>(): T {
  return powerOfTwo<T>(bias<T>() + 1);
}

/** WebAssembly allows this NaN as the result of any arithmetic that gives one. */
export function canonicalNan<T>(): T {
  return infinity<T>() | bit<T>(fractionBits<T>() - 1);
}

export function signOf<T>(value: T): T {
  return value & signBit<T>();
}

export function magnitudeOf<T>(value: T): T {
  return value & ~signBit<T>();
}

export function isNan<T>(value: T): bool {
  return magnitudeOf<T>(value) > infinity<T>();
}

/** The biased exponent as it is stored: 0 for zero and for subnormals. */
export function exponentField<T>(value: T): i32 {
  return i32(magnitudeOf<T>(value) >> (fractionBits<T>() as T));
}

function normalizingShift<T>(value: T): i32 {
  return max(i32(clz<T>(magnitudeOf<T>(value))), exponentBits<T>());
}

/** The significand of a finite value other than zero, with its leading one in the top bit. */
export function significandOf<T>(value: T): T {
  return shiftLeft<T>(value, normalizingShift<T>(value)) | signBit<T>();
}

/** The biased exponent that goes with `significandOf`. It is below 1 for a subnormal. */
export function exponentOf<T>(value: T): i32 {
  return max(exponentField<T>(value), 1) + exponentBits<T>() - normalizingShift<T>(value);
}
