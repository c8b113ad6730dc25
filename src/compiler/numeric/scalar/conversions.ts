import type { Type } from "../../ir/operations.ts";
import { isVector, laneType, type Value } from "../../ir/value.ts";
import { constantLike } from "./bits.ts";
import type { NumericContext } from "./context.ts";
import {
  asBits,
  asFloat,
  controlsOf,
  F32,
  F64,
  formatOf,
  inSoftware,
  isNan,
  trustsDevice,
  type FloatFormat,
} from "./float-format.ts";
import { inlineRoutine } from "./library.ts";

export interface IntegerKind {
  readonly type: "i32" | "i64";
  readonly signed: boolean;
}

function shapedLike(model: Value, type: Type): Type {
  return isVector(model.type) ? (`${type}x4` as Type) : type;
}

/** Truncates a float to an integer. The result is undefined if it is out of range, so callers test the range. */
function wholePart(context: NumericContext, bits: Value, { type, signed }: IntegerKind): Value {
  const { builder } = context;
  const format = formatOf(bits);
  const routine = `${type}_trunc_${format.name}`;
  if (!trustsDevice(context, format)) return inSoftware(context, format, routine, [bits]);
  if (type === "i64" && !context.target.int64) return inlineRoutine(context, routine, [bits]);
  return builder.emit(signed ? "float_to_s" : "float_to_u", shapedLike(bits, type), [asFloat(builder, bits)]);
}

/** Whether the whole part is above or below the integer's range. A NaN counts as one or the other, by its sign. */
function rangeTests(
  { builder }: NumericContext,
  bits: Value,
  { type, signed }: IntegerKind,
): [above: Value, below: Value] {
  const format = formatOf(bits);
  const limit = 2 ** ((type === "i64" ? 64 : 32) - Number(signed));
  // The first value below the range is the lowest integer minus 1. If that rounds to the lowest integer in this
  // format, it is the next float down instead.
  const lowest = format.bitsOf(signed ? -limit : -0);
  const oneLess = format.bitsOf(signed ? -limit - 1 : -1);
  return [
    builder.compare("le_s", constantLike(builder, bits, format.bitsOf(limit)), bits),
    builder.compare("le_u", constantLike(builder, bits, oneLess === lowest ? lowest + 1n : oneLess), bits),
  ];
}

export function truncateOrTrap(context: NumericContext, bits: Value, kind: IntegerKind): Value {
  const { builder } = context;
  if (context.checks) {
    context.trapIf(isNan(builder, bits), "invalid-conversion");
    context.trapIf(builder.op("or", ...rangeTests(context, bits, kind)), "integer-overflow");
  }
  return wholePart(context, bits, kind);
}

export function truncateSaturating(context: NumericContext, bits: Value, kind: IntegerKind): Value {
  const { builder } = context;
  const whole = wholePart(context, bits, kind);
  if (context.floats === "fast") return whole;
  const [above, below] = rangeTests(context, bits, kind);
  const lowest = kind.signed ? 1n << (kind.type === "i64" ? 63n : 31n) : 0n;
  const constant = (value: bigint): Value => constantLike(builder, whole, value);
  const clamped = builder.select(
    above,
    constant(lowest - 1n),
    builder.select(below, constant(lowest), whole),
  );
  return builder.select(isNan(builder, bits), constant(0n), clamped);
}

/**
 * Some devices round twice when they convert an unsigned integer of 2^31 or more. So it is halved, converted as a
 * signed integer and doubled. Its lowest bit is kept in the half, because that bit can decide the rounding.
 */
function unsignedToFloat32({ builder }: NumericContext, value: Value): Value {
  const convert = (integer: Value): Value => builder.emit("s_to_float", shapedLike(value, "f32"), [integer]);
  const half = convert(builder.op("or", builder.op("shr_u", value, 1), builder.op("and", value, 1)));
  return asBits(
    builder,
    builder.select(builder.compare("lt_s", value, 0), builder.op("fadd", half, half), convert(value)),
  );
}

export function convertInteger(
  context: NumericContext,
  value: Value,
  signed: boolean,
  format: FloatFormat,
): Value {
  const { builder } = context;
  const routine = `${format.name}_convert_${laneType(value.type)}_${signed ? "s" : "u"}`;
  if (!trustsDevice(context, format)) return inSoftware(context, format, routine, [value]);
  // Vulkan lets a conversion round either way. A device that offers round-to-even is taken to use it by default.
  const roundsWell = context.floats === "fast" || controlsOf(context, format).roundsToEven;
  if (value.type === "i64" && !(context.target.int64 && roundsWell))
    return inlineRoutine(context, routine, [value]);
  if (!signed && format === F32 && !roundsWell) return unsignedToFloat32(context, value);
  return asBits(
    builder,
    builder.emit(signed ? "s_to_float" : "u_to_float", shapedLike(value, format.name), [value]),
  );
}

/** Promotes an f32 to an f64, or demotes an f64 to an f32. */
export function resizeFloat(context: NumericContext, bits: Value): Value {
  const { builder } = context;
  const promotes = formatOf(bits) === F32;
  if (!trustsDevice(context, F64))
    return inSoftware(context, F64, promotes ? "f64_promote_f32" : "f32_demote_f64", [bits]);
  return asBits(builder, builder.emit("resize_float", promotes ? "f64" : "f32", [asFloat(builder, bits)]));
}
