// A float lowering takes and returns the float's bits: an i32 or i32x4 for f32, and an i64 for f64. So software and
// hardware operations mix freely, and the builder removes the casts between one hardware operation and the next.
import type { FloatControls } from "../../base/target.ts";
import type { Builder } from "../../ir/builder.ts";
import type { Type } from "../../ir/operations.ts";
import type { Value } from "../../ir/value.ts";
import { constantLike } from "./bits.ts";
import { hasNativeFloat64 } from "./carriers.ts";
import type { NumericContext } from "./context.ts";
import { inlineRoutine } from "./library.ts";

export interface FloatFormat {
  readonly name: "f32" | "f64";
  readonly sign: bigint;
  readonly infinity: bigint;
  readonly canonicalNan: bigint;
  bitsOf(value: number): bigint;
}

export const F32: FloatFormat = {
  name: "f32",
  sign: 1n << 31n,
  infinity: 0x7f800000n,
  canonicalNan: 0x7fc00000n,
  bitsOf: (value) => BigInt(new Uint32Array(Float32Array.of(value).buffer)[0]!),
};

export const F64: FloatFormat = {
  name: "f64",
  sign: 1n << 63n,
  infinity: 0x7ff0n << 48n,
  canonicalNan: 0x7ff8n << 48n,
  bitsOf: (value) => new BigUint64Array(Float64Array.of(value).buffer)[0]!,
};

export function formatOf(bits: Value): FloatFormat {
  return bits.type === "i64" ? F64 : F32;
}

export function asFloat(builder: Builder, bits: Value): Value {
  return builder.bitcast(bits.type.replace("i", "f") as Type, bits);
}

export function asBits(builder: Builder, value: Value): Value {
  return builder.bitcast(value.type.replace("f", "i") as Type, value);
}

export function signOf(builder: Builder, bits: Value): Value {
  return builder.op("and", bits, constantLike(builder, bits, formatOf(bits).sign));
}

export function magnitudeOf(builder: Builder, bits: Value): Value {
  return builder.op("and", bits, constantLike(builder, bits, formatOf(bits).sign - 1n));
}

/** Tested on the bits, because a driver may assume that no float is a NaN. */
export function isNan(builder: Builder, bits: Value): Value {
  return builder.compare(
    "lt_u",
    constantLike(builder, bits, formatOf(bits).infinity),
    magnitudeOf(builder, bits),
  );
}

export function canonicalNan(builder: Builder, model: Value): Value {
  return constantLike(builder, model, formatOf(model).canonicalNan);
}

export function controlsOf({ target }: NumericContext, format: FloatFormat): FloatControls {
  return format === F32 ? target.float32Controls : target.float64Controls;
}

/** Whether this format's arithmetic goes to the device: the mode is not `exact`, and the device has the type. */
export function trustsDevice({ carriers }: NumericContext, format: FloatFormat): boolean {
  return carriers[format.name] === format.name;
}

/** Whether Vulkan guarantees IEEE results for addition, subtraction and multiplication. It never does for other operations. */
export function guaranteesArithmetic(context: NumericContext, format: FloatFormat): boolean {
  const { keepsSubnormals, roundsToEven, keepsSignedZeroInfNan } = controlsOf(context, format);
  const exists = format === F32 || hasNativeFloat64(context.target);
  return exists && keepsSubnormals && roundsToEven && keepsSignedZeroInfNan;
}

function whySoftware(context: NumericContext, format: FloatFormat): string {
  const { name } = format;
  if (format === F64 && !hasNativeFloat64(context.target)) {
    return "f64 arithmetic is done in software, because the device has no 64-bit floats; f32 is much faster";
  }
  return guaranteesArithmetic(context, format)
    ? `${name} operations other than add, sub and mul are done in software, because "floats" is "exact"`
    : `${name} arithmetic is done in software, because "floats" is "exact" and the device does not promise IEEE results`;
}

/** Inlines a routine in place of arithmetic that the device lacks or cannot be trusted with, and tells the user. */
export function inSoftware(
  context: NumericContext,
  format: FloatFormat,
  routine: string,
  operands: readonly Value[],
): Value {
  context.noteSoftware(whySoftware(context, format));
  return inlineRoutine(context, routine, operands);
}
