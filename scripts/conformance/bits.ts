// Every value travels as its bits, since a JavaScript number cannot hold a NaN's payload or a vector.
// A reference is 0 for null.
import type { ValueType } from "../../src/compiler/wasm/module.ts";

export function byteSize(type: ValueType): number {
  return type === "v128" ? 16 : type.endsWith("64") ? 8 : 4;
}

export function packValues(type: ValueType, values: readonly bigint[]): Uint8Array {
  const size = byteSize(type);
  return Uint8Array.from({ length: values.length * size }, (_, index) =>
    Number((values[Math.floor(index / size)]! >> BigInt(8 * (index % size))) & 0xffn),
  );
}

export function unpackValue(type: ValueType, bytes: Uint8Array, index: number): bigint {
  const size = byteSize(type);
  return bytes
    .subarray(index * size, (index + 1) * size)
    .reduceRight((bits, byte) => (bits << 8n) | BigInt(byte), 0n);
}

export function formatBits(values: readonly bigint[]): string {
  return `(${values.map((bits) => `0x${bits.toString(16)}`).join(", ")})`;
}

/** The constant as text. The only reference that has one is null. */
export function constantText(type: ValueType, bits: bigint): string {
  const hex = (value: bigint): string => `0x${value.toString(16)}`;
  if (type === "v128") return `(v128.const i64x2 ${hex(BigInt.asUintN(64, bits))} ${hex(bits >> 64n)})`;
  if (type === "funcref" || type === "externref") return `(ref.null ${type.slice(0, -3)})`;
  if (type === "i32" || type === "i64") return `(${type}.const ${hex(bits)})`;
  return `(${type}.const ${floatText(bits, type === "f32" ? 32 : 64)})`;
}

function floatText(bits: bigint, width: number): string {
  const bytes = new DataView(packValues("i64", [bits]).buffer);
  const magnitude = Math.abs(width === 32 ? bytes.getFloat32(0, true) : bytes.getFloat64(0, true));
  const sign = bits >> BigInt(width - 1) ? "-" : "";
  if (Number.isNaN(magnitude))
    return `${sign}nan:0x${BigInt.asUintN(width === 32 ? 23 : 52, bits).toString(16)}`;
  return sign + (magnitude === Infinity ? "inf" : magnitude.toString());
}
