// This folder lowers WebAssembly's numeric instructions to IR. The two do not match one to one: SPIR-V leaves many
// results undefined that WebAssembly defines, and a device may lack 64-bit types or IEEE 754 floats.
//
//   scalar/    i32, i64, f32 and f64 instructions, and the choice between the device's arithmetic and software
//   vector/    v128 instructions, on four 32-bit words
//   software/  integer routines for the arithmetic that a device lacks or does not promise to get right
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

/** Lowers any instruction with a fixed signature, except constants and those that touch memory or a table. */
export function lowerNumeric(
  context: NumericContext,
  instruction: WasmInstruction,
  operands: readonly Value[],
): Value {
  const { builder, carriers } = context;
  const [type, name] = instruction.name.split(".") as [string, string];
  const bits = operands.map((operand) => (operand.type[0] === "f" ? asBits(builder, operand) : operand));
  // Scalar types have three letters, as in `i32`. Vector shapes have more, as in `v128` and `i32x4`.
  const result =
    type.length > 3 ? lowerVector(context, instruction, bits) : lowerScalar(context, type, name, bits);
  const resultType = opcodeNamed(instruction.name).type!.results[0];
  return resultType === "f32" || resultType === "f64"
    ? builder.bitcast(carriers[resultType], result)
    : result;
}
