import type { Builder } from "../../ir/builder.ts";
import type { Value } from "../../ir/value.ts";
import { bitField, compareIntegers, highHalf, lowHalf, widen } from "./bits.ts";
import type { NumericContext } from "./context.ts";
import { divideIntegers } from "./division.ts";

/** WebAssembly takes a shift count modulo the width. SPIR-V leaves a shift by the width or more undefined. */
export function shiftCount(builder: Builder, count: Value, width: number): Value {
  return builder.op("and", count.type === "i64" ? lowHalf(builder, count) : count, width - 1);
}

function rotate(
  builder: Builder,
  towards: "shl" | "shr_u",
  value: Value,
  count: Value,
  width: number,
): Value {
  const forward = shiftCount(builder, count, width);
  const backward = shiftCount(builder, builder.op("neg", forward), width);
  const wrapped = builder.op(towards === "shl" ? "shr_u" : "shl", value, backward);
  return builder.op("or", builder.op(towards, value, forward), wrapped);
}

/** Vulkan counts the bits of 32-bit words only. A search that finds nothing gives -1. */
function countBits(builder: Builder, name: "clz" | "ctz" | "popcnt", value: Value, width: number): Value {
  const search = ({ clz: "highest_bit", ctz: "lowest_bit", popcnt: "popcount" } as const)[name];
  let found = builder.op(search, width === 64 ? lowHalf(builder, value) : value);
  if (width === 64) {
    const high = builder.op(search, highHalf(builder, value));
    if (name === "popcnt") found = builder.op("add", found, high);
    else found = builder.op(name === "clz" ? "max_s" : "min_u", found, builder.op("or", high, 32));
  }
  if (name === "clz") found = builder.op("sub", builder.i32(width - 1), found);
  if (name === "ctz") found = builder.op("min_u", found, width);
  return width === 64 ? widen(builder, found, false) : found;
}

function extendSign(builder: Builder, value: Value, fromWidth: number): Value {
  if (value.type === "i32") return bitField(builder, value, 0, fromWidth, true);
  return widen(builder, extendSign(builder, lowHalf(builder, value), fromWidth), true);
}

/** Lowers an instruction whose operands and result are integers. `name` has no type prefix: `add`, `wrap_i64`. */
export function lowerInteger(context: NumericContext, name: string, operands: readonly Value[]): Value {
  const { builder } = context;
  const [a, b] = operands as [Value, Value];
  const width = a.type === "i64" ? 64 : 32;
  // prettier-ignore
  switch (name) {
    case "add": case "sub": case "mul": case "and": case "or": case "xor":
      return builder.op(name, a, b);
    case "shl": case "shr_s": case "shr_u":
      return builder.op(name, a, shiftCount(builder, b, width));
    case "rotl": case "rotr":
      return rotate(builder, name === "rotl" ? "shl" : "shr_u", a, b, width);
    case "div_s": case "div_u": case "rem_s": case "rem_u":
      return divideIntegers(context, name, a, b);
    case "clz": case "ctz": case "popcnt":
      return countBits(builder, name, a, width);
    case "extend8_s": case "extend16_s": case "extend32_s":
      return extendSign(builder, a, parseInt(name.slice("extend".length)));
    case "extend_i32_s": case "extend_i32_u":
      return widen(builder, a, name.endsWith("s"));
    case "wrap_i64":
      return lowHalf(builder, a);
    case "eqz":
      return builder.fromBool(builder.compare("eq", a, 0));
  }
  const comparison = compareIntegers(builder, name, a, b);
  if (!comparison) throw new Error(`${name} is not an integer instruction`);
  return builder.fromBool(comparison);
}
