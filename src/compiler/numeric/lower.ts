import type { Value } from "../ir/value.ts";
import type { WasmInstruction } from "../wasm/module.ts";
import { opcodeNamed } from "../wasm/opcodes.ts";
import type { NumericContext } from "./scalar/context.ts";
import { convertInteger, resizeFloat, truncateOrTrap, truncateSaturating } from "./scalar/conversions.ts";
import { asBits, F32, F64 } from "./scalar/float-format.ts";
import { compareFloats, lowerFloat } from "./scalar/floats.ts";
import { lowerInteger } from "./scalar/integers.ts";
import { lowerVector } from "./vector/lower-vector.ts";

function lowerScalar(context: NumericContext, type: string, name: string, operands: readonly Value[]): Value {
  const [a, b] = operands as [Value, Value];
  const signed = name.endsWith("_s");
  if (name.startsWith("reinterpret")) return a;
  if (type === "i32" || type === "i64") {
    if (type === "i64" && !context.target.int64) {
      context.noteSoftware(
        "i64 arithmetic is done on pairs of 32-bit words, because the device has no 64-bit integers",
      );
    }
    if (!name.startsWith("trunc")) return lowerInteger(context, name, operands);
    return (name.includes("sat") ? truncateSaturating : truncateOrTrap)(context, a, { type, signed });
  }
  if (name.startsWith("convert")) return convertInteger(context, a, signed, type === "f32" ? F32 : F64);
  if (name === "promote_f32" || name === "demote_f64") return resizeFloat(context, a);
  const comparison = compareFloats(context, name, a, b);
  return comparison ? context.builder.fromBool(comparison) : lowerFloat(context, name, operands);
}

/** Any instruction with a fixed signature, other than a constant or one that touches memory or a table. */
export function lowerNumeric(
  context: NumericContext,
  instruction: WasmInstruction,
  operands: readonly Value[],
): Value {
  const { builder, carriers } = context;
  const [type, name] = instruction.name.split(".") as [string, string];
  const bits = operands.map((operand) => (operand.type[0] === "f" ? asBits(builder, operand) : operand));
  const result =
    type.length > 3 ? lowerVector(context, instruction, bits) : lowerScalar(context, type, name, bits);
  const resultType = opcodeNamed(instruction.name).type!.results[0];
  return resultType === "f32" || resultType === "f64"
    ? builder.bitcast(carriers[resultType], result)
    : result;
}
