// Lowers float arithmetic and comparisons. Vulkan promises less than WebAssembly does, so the float mode decides
// whether an instruction goes to the device as it is, goes there with corrections, or is done in software.
import type { FloatOperation } from "../../ir/operations.ts";
import type { Value } from "../../ir/value.ts";
import { constantLike } from "./bits.ts";
import type { NumericContext } from "./context.ts";
import {
  asBits,
  asFloat,
  canonicalNan,
  controlsOf,
  formatOf,
  guaranteesArithmetic,
  inSoftware,
  isNan,
  magnitudeOf,
  signOf,
  trustsDevice,
} from "./float-format.ts";
import { inlineRoutine } from "./library.ts";
import { isRounding, roundOnDevice } from "./rounding.ts";

/** Returns undefined if `name` is not one of WebAssembly's float comparisons. */
export function compareFloats(context: NumericContext, name: string, a: Value, b: Value): Value | undefined {
  const { builder } = context;
  if (name === "gt" || name === "ge") return compareFloats(context, name === "gt" ? "lt" : "le", b, a);
  if (name !== "eq" && name !== "ne" && name !== "lt" && name !== "le") return undefined;
  const format = formatOf(a);
  if (trustsDevice(context, format))
    return builder.compare(`f${name}`, asFloat(builder, a), asFloat(builder, b));
  const flag = inSoftware(context, format, `${format.name}_${name === "ne" ? "eq" : name}`, [a, b]);
  return builder.compare(name === "ne" ? "eq" : "ne", flag, 0);
}

function onDevice({ builder }: NumericContext, name: string, operands: readonly Value[]): Value {
  const op = (name === "sqrt" ? name : `f${name}`) as FloatOperation;
  const [a, b] = operands.map((operand) => asFloat(builder, operand));
  return asBits(builder, builder.op(op, a!, b));
}

/** Whether this is a constant other than NaN and -0. A minimum or maximum with one needs only one comparison. */
function isPlainConstant(bits: Value): boolean {
  if (bits.op === "vector") return bits.args.every(isPlainConstant);
  if (bits.op !== "constant") return false;
  const { sign, infinity } = formatOf(bits);
  const known = bits.type === "i64" ? bits.wide : BigInt(bits.immediate);
  return known !== sign && (known & ~sign) <= infinity;
}

/** GLSL's FMin and FMax are not used, because they may drop a NaN and do not order -0 below +0. */
function minimumOrMaximum(context: NumericContext, name: "min" | "max", a: Value, b: Value): Value {
  const { builder } = context;
  const format = formatOf(a);
  if (!controlsOf(context, format).keepsSignedZeroInfNan)
    return inlineRoutine(context, `${format.name}_${name}`, [a, b]);
  if (isPlainConstant(a) && !isPlainConstant(b)) return minimumOrMaximum(context, name, b, a);
  const holds = (relation: string): Value => compareFloats(context, relation, a, b)!;
  if (isPlainConstant(b)) return builder.select(holds(name === "min" ? "gt" : "le"), b, a);
  // Equal operands differ at most in the sign of zero, which `or` and `and` settle. Unordered ones give a NaN.
  const tie = builder.select(
    holds("eq"),
    builder.op(name === "min" ? "or" : "and", a, b),
    canonicalNan(builder, a),
  );
  const [ifLess, ifGreater] = name === "min" ? [a, b] : [b, a];
  return builder.select(holds("lt"), ifLess, builder.select(holds("gt"), ifGreater, tie));
}

/** Uses the device's arithmetic, and corrects the cases in which Vulkan's rules differ from WebAssembly's. */
function onDeviceMended(context: NumericContext, name: string, operands: readonly Value[]): Value {
  const { builder } = context;
  const [a, b] = operands as [Value, Value];
  if (name === "min" || name === "max") return minimumOrMaximum(context, name, a, b);
  const result = onDevice(context, name, operands);
  if (name !== "sqrt") return result;
  // GLSL leaves the root of a negative number undefined, where WebAssembly gives a NaN.
  const negative = builder.compare("lt_u", constantLike(builder, a, formatOf(a).sign), a);
  return builder.select(negative, canonicalNan(builder, a), result);
}

/** Lowers an instruction whose operands and result have one float format. `name` has no type prefix: `add`, `sqrt`. */
export function lowerFloat(context: NumericContext, name: string, operands: readonly Value[]): Value {
  const { builder } = context;
  const [a, b] = operands as [Value, Value];
  const format = formatOf(a);
  const trusted = trustsDevice(context, format);
  if (name === "copysign") return builder.op("or", magnitudeOf(builder, a), signOf(builder, b));
  if (name === "pmin" || name === "pmax") {
    return builder.select(compareFloats(context, name === "pmin" ? "gt" : "lt", a, b)!, b, a);
  }
  if (trusted && isRounding(name)) return roundOnDevice(context, name, a);
  if (trusted && context.floats === "fast") return onDevice(context, name, operands);
  if (name === "abs") return magnitudeOf(builder, a);
  if (name === "neg") return builder.op("xor", a, constantLike(builder, a, format.sign));
  if (trusted) return onDeviceMended(context, name, operands);
  if (!/^(add|sub|mul)$/.test(name) || !guaranteesArithmetic(context, format)) {
    return inSoftware(context, format, `${format.name}_${name}`, operands);
  }
  // A device may produce any NaN, and `exact` promises the canonical one.
  const result = onDevice(context, name, operands);
  return builder.select(isNan(builder, result), canonicalNan(builder, a), result);
}
