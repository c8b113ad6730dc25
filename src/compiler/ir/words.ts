import type { Builder } from "./builder.ts";
import type { Type } from "./operations.ts";
import { isVector, isWide, type Value } from "./value.ts";

/** A value's bits as i32 words, low first. */
export function toWords(builder: Builder, value: Value): Value[] {
  if (value.type === "bool") return [builder.fromBool(value)];
  if (value.type === "boolx4")
    return [0, 1, 2, 3].map((index) => builder.fromBool(builder.lane(value, index)));
  if (isVector(value.type))
    return [0, 1, 2, 3].map((index) => builder.lane(builder.bitcast("i32x4", value), index));
  if (!isWide(value.type)) return [builder.bitcast("i32", value)];
  const bits = builder.bitcast("i64", value);
  return [builder.emit("low", "i32", [bits]), builder.emit("high", "i32", [bits])];
}

export function fromWords(builder: Builder, type: Type, words: readonly Value[]): Value {
  if (type === "bool") return builder.compare("ne", words[0]!, 0);
  if (type === "boolx4") return builder.vector(words.map((word) => builder.compare("ne", word, 0)));
  if (isVector(type)) return builder.bitcast(type, builder.vector(words));
  return builder.bitcast(type, isWide(type) ? builder.emit("pack", "i64", [...words]) : words[0]!);
}

/** Widens the low `bytes` of `word`, whose other bits are zero, to an i32 or an i64. */
export function extend(builder: Builder, type: Type, word: Value, bytes: number, signed: boolean): Value {
  const unused = 32 - 8 * bytes;
  const low = signed ? builder.op("shr_s", builder.op("shl", word, unused), unused) : word;
  return isWide(type)
    ? builder.emit("pack", type, [low, signed ? builder.op("shr_s", low, 31) : builder.i32(0)])
    : low;
}

export function constantOfBits(builder: Builder, type: Type, bits: bigint): Value {
  if (!isVector(type)) return builder.constant(type, bits);
  return builder.vector([0n, 32n, 64n, 96n].map((shift) => builder.constant("i32", bits >> shift)));
}

export function wordsIn(type: Type): number {
  return isVector(type) ? 4 : isWide(type) ? 2 : 1;
}
