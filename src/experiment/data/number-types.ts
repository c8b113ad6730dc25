import { bfloatToNumber, halfToNumber, numberToBfloat, numberToHalf } from "./half.ts";

export const NUMBER_TYPES = [
  ...["i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64"],
  ...["f16", "bf16", "f32", "f64"],
] as const;
export type NumberType = (typeof NUMBER_TYPES)[number];

/** An exact value. Reading `i64` or `u64` gives a bigint, and every other type a number. */
export type Scalar = number | bigint;

export interface NumberFormat {
  readonly bytes: 1 | 2 | 4 | 8;
  readonly kind: "signed" | "unsigned" | "float";
  /** The least and greatest finite values. */
  readonly min: Scalar;
  readonly max: Scalar;
  /** Little-endian, like every buffer. */
  read(view: DataView, offset: number): Scalar;
  /** Does not check that the value fits: see `fitValue`. */
  write(view: DataView, offset: number, value: Scalar): void;
}

const BF16_MAX = bfloatToNumber(0x7f7f);
const F32_MAX = 3.4028234663852886e38;

// prettier-ignore
export const NUMBER_FORMATS: Readonly<Record<NumberType, NumberFormat>> = {
  i8: { bytes: 1, kind: "signed", min: -128, max: 127,
    read: (view, offset) => view.getInt8(offset),
    write: (view, offset, value) => view.setInt8(offset, Number(value)) },
  u8: { bytes: 1, kind: "unsigned", min: 0, max: 255,
    read: (view, offset) => view.getUint8(offset),
    write: (view, offset, value) => view.setUint8(offset, Number(value)) },
  i16: { bytes: 2, kind: "signed", min: -32768, max: 32767,
    read: (view, offset) => view.getInt16(offset, true),
    write: (view, offset, value) => view.setInt16(offset, Number(value), true) },
  u16: { bytes: 2, kind: "unsigned", min: 0, max: 65535,
    read: (view, offset) => view.getUint16(offset, true),
    write: (view, offset, value) => view.setUint16(offset, Number(value), true) },
  i32: { bytes: 4, kind: "signed", min: -(2 ** 31), max: 2 ** 31 - 1,
    read: (view, offset) => view.getInt32(offset, true),
    write: (view, offset, value) => view.setInt32(offset, Number(value), true) },
  u32: { bytes: 4, kind: "unsigned", min: 0, max: 2 ** 32 - 1,
    read: (view, offset) => view.getUint32(offset, true),
    write: (view, offset, value) => view.setUint32(offset, Number(value), true) },
  i64: { bytes: 8, kind: "signed", min: -(2n ** 63n), max: 2n ** 63n - 1n,
    read: (view, offset) => view.getBigInt64(offset, true),
    write: (view, offset, value) => view.setBigInt64(offset, BigInt(value), true) },
  u64: { bytes: 8, kind: "unsigned", min: 0n, max: 2n ** 64n - 1n,
    read: (view, offset) => view.getBigUint64(offset, true),
    write: (view, offset, value) => view.setBigUint64(offset, BigInt(value), true) },
  f16: { bytes: 2, kind: "float", min: -65504, max: 65504,
    read: (view, offset) => halfToNumber(view.getUint16(offset, true)),
    write: (view, offset, value) => view.setUint16(offset, numberToHalf(Number(value)), true) },
  bf16: { bytes: 2, kind: "float", min: -BF16_MAX, max: BF16_MAX,
    read: (view, offset) => bfloatToNumber(view.getUint16(offset, true)),
    write: (view, offset, value) => view.setUint16(offset, numberToBfloat(Number(value)), true) },
  f32: { bytes: 4, kind: "float", min: -F32_MAX, max: F32_MAX,
    read: (view, offset) => view.getFloat32(offset, true),
    write: (view, offset, value) => view.setFloat32(offset, Number(value), true) },
  f64: { bytes: 8, kind: "float", min: -Number.MAX_VALUE, max: Number.MAX_VALUE,
    read: (view, offset) => view.getFloat64(offset, true),
    write: (view, offset, value) => view.setFloat64(offset, Number(value), true) },
};

export function isFloat(type: NumberType): boolean {
  return NUMBER_FORMATS[type].kind === "float";
}

/** The value that a buffer of this float type would hold. */
export function roundToFloat(value: number, type: NumberType): number {
  if (type === "f16") return halfToNumber(numberToHalf(value));
  if (type === "bf16") return bfloatToNumber(numberToBfloat(value));
  return type === "f32" ? Math.fround(value) : value;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
