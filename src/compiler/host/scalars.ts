import { CompileError } from "../base/errors.ts";
import type { ScalarType, ValueType } from "../base/value-types.ts";

/** How many 32-bit words a value takes. A reference is one: zero for null. */
export function wordCount(type: ScalarType): 1 | 2 | 4 {
  return type === "v128" ? 4 : type === "i64" || type === "u64" || type === "f64" ? 2 : 1;
}

/** The words of an argument, low first. An integer may be given signed or unsigned, but it must fit. */
export function encodeScalar(
  type: ValueType,
  value: number | bigint | undefined,
  parameter: number,
): number[] {
  const refuse = (problem: string, help?: string): CompileError =>
    new CompileError(`argument ${parameter + 1} ${problem}`, undefined, help);
  if (value === undefined) throw refuse("has no value");
  if (type === "f32" || type === "f64") {
    const floats = type === "f32" ? Float32Array.of(Number(value)) : Float64Array.of(Number(value));
    if (Number.isFinite(Number(value)) && !Number.isFinite(floats[0]))
      throw refuse(`is ${value}, which does not fit an f32`);
    return [...new Uint32Array(floats.buffer)];
  }
  if (typeof value === "number" && !Number.isInteger(value))
    throw refuse(`is ${value}, but its parameter is an ${type}`);
  const bits = BigInt(32 * wordCount(type));
  const integer = BigInt(value);
  if (integer >= 1n << bits || integer < -(1n << (bits - 1n)))
    throw refuse(`is ${value}, which does not fit an ${type}`);
  return Array.from({ length: wordCount(type) }, (_, index) =>
    Number(BigInt.asUintN(32, integer >> BigInt(32 * index))),
  );
}

/** The value that `words` hold. 64-bit integers and v128 are bigints. */
export function decodeScalar(type: ScalarType, words: Uint32Array): number | bigint {
  const { buffer } = words.slice(0, wordCount(type));
  const view = new DataView(buffer);
  switch (type) {
    case "f32":
      return view.getFloat32(0, true);
    case "f64":
      return view.getFloat64(0, true);
    case "i64":
      return view.getBigInt64(0, true);
    case "u32":
      return view.getUint32(0, true);
    case "u64":
      return view.getBigUint64(0, true);
    case "v128":
      return view.getBigUint64(0, true) | (view.getBigUint64(8, true) << 64n);
    default:
      return view.getInt32(0, true);
  }
}
