// This folder lowers WebAssembly's SIMD instructions. A v128 is held as four 32-bit words, because 8-bit, 16-bit and
// 64-bit types are optional in Vulkan. Narrower lanes are unpacked from the words, and wider ones are joined from two.
import type { Builder } from "../../ir/builder.ts";
import type { Value } from "../../ir/value.ts";
import type { WasmInstruction } from "../../wasm/module.ts";
import type { NumericContext } from "../scalar/context.ts";
import { convertInteger, resizeFloat, truncateSaturating } from "../scalar/conversions.ts";
import { F32, F64 } from "../scalar/float-format.ts";
import { compareFloats, lowerFloat } from "../scalar/floats.ts";
import { lowerIntegerLanes } from "./integer-lanes.ts";
import {
  extractLane,
  fromWideLanes,
  mapLanes,
  maskOf,
  replaceLane,
  splatLane,
  wideLanes,
  words,
} from "./lanes.ts";
import { shuffle, swizzle } from "./permutes.ts";

function lowerBitwise(builder: Builder, name: string, operands: readonly Value[]): Value {
  const [a, b, mask] = operands as [Value, Value, Value];
  if (name === "andnot") return builder.op("and", a, builder.op("not", b));
  if (name === "bitselect") return builder.op("xor", b, builder.op("and", builder.op("xor", a, b), mask));
  if (name !== "any_true") return builder.op(name as "and" | "or" | "xor" | "not", a, b);
  return builder.fromBool(
    builder.compare(
      "ne",
      words(builder, a).reduce((all, word) => builder.op("or", all, word)),
      0,
    ),
  );
}

function lowerConversion(context: NumericContext, name: string, vector: Value): Value {
  const { builder } = context;
  const signed = /_s(_|$)/.test(name);
  const convert = (lane: Value): Value => {
    if (name.startsWith("trunc")) return truncateSaturating(context, lane, { type: "i32", signed });
    if (!name.startsWith("convert")) return resizeFloat(context, lane);
    return convertInteger(context, lane, signed, name.includes("low") ? F64 : F32);
  };
  if (name.includes("low")) return fromWideLanes(builder, words(builder, vector).slice(0, 2).map(convert));
  if (!name.endsWith("zero")) return convert(vector);
  return builder.vector([...wideLanes(builder, vector).map(convert), builder.i32(0), builder.i32(0)]);
}

/** Lowers a SIMD instruction. Floats are passed and returned as their bits. */
export function lowerVector(
  context: NumericContext,
  instruction: WasmInstruction,
  operands: readonly Value[],
): Value {
  const { builder } = context;
  const [shape, name] = instruction.name.split(".") as [string, string];
  const [a, b] = operands as [Value, Value];
  const width = parseInt(shape.slice(1));
  const lane = instruction.secondIndex;
  if (shape === "v128") return lowerBitwise(builder, name, operands);
  if (name === "shuffle") return shuffle(builder, a, b, instruction.bits!);
  if (name === "swizzle") return swizzle(builder, a, b);
  if (name === "splat") return splatLane(builder, width, a);
  if (name === "replace_lane") return replaceLane(builder, width, a, lane, b);
  if (name.startsWith("extract_lane")) return extractLane(builder, width, a, lane, name.endsWith("_s"));
  if (/^(trunc_sat|convert|promote|demote)/.test(name)) return lowerConversion(context, name, a);
  if (shape.startsWith("i")) return lowerIntegerLanes(builder, width, name, operands);
  return mapLanes(builder, { width, signed: false }, operands, (...lanes) => {
    const comparison = compareFloats(context, name, lanes[0]!, lanes[1]!);
    return comparison ? maskOf(builder, comparison, lanes[0]!) : lowerFloat(context, name, lanes);
  });
}
