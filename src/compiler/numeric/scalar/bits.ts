import type { Builder } from "../../ir/builder.ts";
import type { Comparison } from "../../ir/operations.ts";
import { isVector, laneType, type Value } from "../../ir/value.ts";

export const LANES = [0, 1, 2, 3] as const;

export function splat(builder: Builder, scalar: Value): Value {
  return builder.vector(LANES.map(() => scalar));
}

/** A constant of `model`'s type, in every lane if that is a vector. */
export function constantLike(builder: Builder, model: Value, bits: number | bigint): Value {
  const scalar = builder.constant(laneType(model.type), bits);
  return isVector(model.type) ? splat(builder, scalar) : scalar;
}

export function lowHalf(builder: Builder, value: Value): Value {
  return builder.emit("low", "i32", [value]);
}

export function highHalf(builder: Builder, value: Value): Value {
  return builder.emit("high", "i32", [value]);
}

export function joinHalves(builder: Builder, low: Value, high: Value): Value {
  return builder.emit("pack", "i64", [low, high]);
}

export function widen(builder: Builder, value: Value, signed: boolean): Value {
  return joinHalves(builder, value, signed ? builder.op("shr_s", value, 31) : builder.i32(0));
}

/** The `width` bits from `start` up of each 32-bit word, extended to the whole word. */
export function bitField(
  builder: Builder,
  value: Value,
  start: number,
  width: number,
  signed: boolean,
): Value {
  const shift = (op: "shl" | "shr_u" | "shr_s", operand: Value, count: number): Value =>
    count === 0 ? operand : builder.op(op, operand, count);
  if (signed) return shift("shr_s", shift("shl", value, 32 - start - width), 32 - width);
  const lowered = shift("shr_u", value, start);
  return start + width === 32 ? lowered : builder.op("and", lowered, 2 ** width - 1);
}

export function absolute(builder: Builder, value: Value): Value {
  return builder.select(builder.compare("lt_s", value, 0), builder.op("neg", value), value);
}

/** Returns undefined if `name` is not one of WebAssembly's integer comparisons. */
export function compareIntegers(builder: Builder, name: string, a: Value, b: Value): Value | undefined {
  if (/^(eq|ne|l[te]_.)$/.test(name)) return builder.compare(name as Comparison, a, b);
  return /^g[te]_.$/.test(name) ? builder.compare(`l${name.slice(1)}` as Comparison, b, a) : undefined;
}
