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
  return (1 << (exponentBits<T>() - 1)) - 1;
}

export function bit<T>(position: i32): T {
  return ((1) as T) << ((position) as T);
}

export function signBit<T>(): T {
  return bit<T>(width<T>() - 1);
}

export function powerOfTwo<T>(exponent: i32): T {
  return (((exponent + bias<T>())) as T) << ((fractionBits<T>()) as T);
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
  return i32((magnitudeOf<T>(value) >> ((fractionBits<T>()) as T)));
}

function normalizingShift<T>(value: T): i32 {
  return max(i32(clz<T>(magnitudeOf<T>(value))), exponentBits<T>());
}

/** The significand of a finite value other than zero, with its leading one in the top bit. */
export function significandOf<T>(value: T): T {
  return (value << ((normalizingShift<T>(value)) as T)) | signBit<T>();
}

/** The biased exponent that goes with `significandOf`. It is below 1 for a subnormal. */
export function exponentOf<T>(value: T): i32 {
  return max(exponentField<T>(value), 1) + exponentBits<T>() - normalizingShift<T>(value);
}
