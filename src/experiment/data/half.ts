/** The value of the IEEE 754 binary16 number with these bits. */
export function halfToNumber(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : NaN;
  if (exponent === 0) return sign * fraction * 2 ** -24;
  return sign * (1024 + fraction) * 2 ** (exponent - 25);
}

const double = new DataView(new ArrayBuffer(8));

/** The bits of the nearest binary16 number, ties to even. Going through f32 would round twice. */
export function numberToHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  double.setFloat64(0, value);
  const top = double.getUint16(0);
  const sign = top & 0x8000;
  const magnitude = Math.abs(value);
  if (magnitude >= 65520) return sign | 0x7c00;
  const exponent = Math.max(((top >> 4) & 0x7ff) - 1023, -14);
  // Adding and removing 2^52 rounds to a whole number, ties to even.
  const steps = magnitude * (2 ** 25 / (1 << (exponent + 15))) + 2 ** 52 - 2 ** 52;
  return sign | (((exponent + 14) << 10) + steps);
}

/** The value of the bfloat16 number with these bits, which are the upper half of an f32's. */
export function bfloatToNumber(bits: number): number {
  double.setUint32(0, bits << 16);
  return double.getFloat32(0);
}

/** The bits of the nearest bfloat16 number, ties to even. */
export function numberToBfloat(value: number): number {
  if (Number.isNaN(value)) return 0x7fc0;
  double.setFloat32(0, value);
  const [upper, lower] = [double.getUint16(0), double.getUint16(2)];
  // Rounding to f32 can land exactly halfway between two bfloat16 values. The original value then decides the
  // direction.
  const excess = lower - 0x8000 || Math.abs(value) - Math.abs(Math.fround(value));
  return upper + (excess > 0 || (excess === 0 && upper % 2 === 1) ? 1 : 0);
}
