// Rounds floats to whole numbers on the device, using only its Floor and Ceil.
//
// Vulkan promises a correct Trunc and RoundEven too, but lavapipe breaks that promise wherever the processor has no
// rounding instruction for a whole vector, as with f64 on AVX2. There it leaves an f64 above 2^24 unrounded, and
// rounds ties the wrong way in both formats. A compiled shader can run on any host, so no shader uses those two.
import type { Builder } from "../../ir/builder.ts";
import type { Value } from "../../ir/value.ts";
import { constantLike } from "./bits.ts";
import type { NumericContext } from "./context.ts";
import { asBits, asFloat, F32, F64, formatOf, magnitudeOf, signOf } from "./float-format.ts";
import { inlineRoutine } from "./library.ts";

export type Rounding = "ceil" | "floor" | "trunc" | "nearest";

export function isRounding(name: string): name is Rounding {
  return /^(ceil|floor|trunc|nearest)$/.test(name);
}

/**
 * Rounds an f32 that is not negative: takes the even number at or below it, and adds 0, 1 or 2. Every step is exact,
 * so neither the device's rounding mode nor a fused multiply-add can change the result.
 */
function nearestOfMagnitude(builder: Builder, magnitude: Value): Value {
  const constant = (value: number): Value =>
    asFloat(builder, constantLike(builder, asBits(builder, magnitude), F32.bitsOf(value)));
  const half = builder.op("floor", builder.op("fmul", magnitude, constant(0.5)));
  const even = builder.op("fadd", half, half);
  const excess = builder.op("fsub", magnitude, even);
  const step = builder.select(
    builder.compare("flt", constant(0.5), excess),
    builder.select(builder.compare("flt", excess, constant(1.5)), constant(1), constant(2)),
    constant(0),
  );
  return builder.op("fadd", even, step);
}

export function roundOnDevice(context: NumericContext, name: Rounding, bits: Value): Value {
  const { builder } = context;
  // The result has its operand's sign, even where it is zero. A driver may lose that sign.
  const withSign = (rounded: Value): Value =>
    builder.op("or", asBits(builder, rounded), signOf(builder, bits));
  if (name === "floor" || name === "ceil") {
    const rounded = builder.op(name, asFloat(builder, bits));
    return context.floats === "fast" ? asBits(builder, rounded) : withSign(rounded);
  }
  // Vulkan promises f64 arithmetic only the precision of f32, and most GPUs do integer operations far faster.
  if (name === "nearest" && formatOf(bits) === F64) return inlineRoutine(context, "f64_nearest", [bits]);
  const magnitude = asFloat(builder, magnitudeOf(builder, bits));
  return withSign(name === "trunc" ? builder.op("floor", magnitude) : nearestOfMagnitude(builder, magnitude));
}
