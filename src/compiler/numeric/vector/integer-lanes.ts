import type { Builder } from "../../ir/builder.ts";
import type { Value } from "../../ir/value.ts";
import { absolute, compareIntegers, constantLike, splat } from "../scalar/bits.ts";
import { shiftCount } from "../scalar/integers.ts";
import { joinSlices, mapLanes, maskOf, repeater, slices, wideLanes, words } from "./lanes.ts";
import { bitmask, extendHalf, narrow, saturate } from "./permutes.ts";

/** Narrow lanes are added a word at a time, with their top bits set aside so that no carry crosses. */
function addOrSubtract(builder: Builder, op: "add" | "sub", width: number, a: Value, b: Value): Value {
  if (width >= 32) return mapLanes(builder, { width, signed: false }, [a, b], (x, y) => builder.op(op, x, y));
  const tops = repeater(width) << (width - 1);
  const first = op === "add" ? builder.op("and", a, ~tops) : builder.op("or", a, tops);
  const differences = builder.op("xor", a, op === "add" ? b : builder.op("not", b));
  return builder.op(
    "xor",
    builder.op(op, first, builder.op("and", b, ~tops)),
    builder.op("and", differences, tops),
  );
}

function shift(
  builder: Builder,
  op: "shl" | "shr_u" | "shr_s",
  width: number,
  vector: Value,
  given: Value,
): Value {
  const scalar = shiftCount(builder, given, width);
  const count = width === 64 ? scalar : splat(builder, scalar);
  if (width >= 32 || op === "shr_s") {
    return mapLanes(builder, { width, signed: true }, [vector], (lane) => builder.op(op, lane, count));
  }
  const ones = 2 ** width - 1;
  const kept = builder.op(
    "mul",
    builder.op("and", builder.op(op, builder.i32(ones), scalar), ones),
    repeater(width),
  );
  return builder.op("and", builder.op(op, vector, count), splat(builder, kept));
}

function countOnesInBytes(builder: Builder, vector: Value): Value {
  return [0x55555555, 0x33333333, 0x0f0f0f0f].reduce(
    (sums, mask, step) =>
      builder.op(
        "add",
        builder.op("and", sums, mask),
        builder.op("and", builder.op("shr_u", sums, 1 << step), mask),
      ),
    vector,
  );
}

function allTrue(builder: Builder, width: number, vector: Value): Value {
  const least = (a: Value, b: Value): Value => builder.op("min_u", a, b);
  const lanes =
    width === 64
      ? wideLanes(builder, vector)
      : words(builder, slices(builder, vector, width, false).reduce(least));
  return builder.fromBool(
    lanes.map((lane) => builder.compare("ne", lane, 0)).reduce((all, one) => builder.op("and", all, one)),
  );
}

/** Adds each even-numbered part to the next. */
function addPairs(builder: Builder, parts: readonly Value[], width: number): Value {
  const sums = parts.flatMap((part, index) => (index % 2 ? builder.op("add", parts[index - 1]!, part) : []));
  return joinSlices(builder, sums, width);
}

/** Lowers the instructions that widen or narrow lanes. `width` is the width of the result's lanes. */
function changeWidth(builder: Builder, width: number, name: string, operands: readonly Value[]): Value {
  const signed = name.endsWith("_s");
  if (name.startsWith("narrow")) return narrow(builder, width, operands, signed);
  if (name.startsWith("extend") || name.startsWith("extmul")) {
    const extended = operands.map((each) => extendHalf(builder, width, each, name.includes("high"), signed));
    return extended.reduce((a, b) => lowerIntegerLanes(builder, width, "mul", [a, b]));
  }
  const [first, second] = operands.map((each) => slices(builder, each, width / 2, signed));
  const parts = second ? first!.map((part, index) => builder.op("mul", part, second[index])) : first!;
  return addPairs(builder, parts, width);
}

/** Lowers an instruction on integer lanes of `width` bits. `name` has no shape prefix: `add`, `all_true`. */
export function lowerIntegerLanes(
  builder: Builder,
  width: number,
  name: string,
  operands: readonly Value[],
): Value {
  if (/_i\d+x\d+_/.test(name)) return changeWidth(builder, width, name, operands);
  const [a, b] = operands as [Value, Value];
  const signed = name.endsWith("_s") || name === "abs";
  const each = (operate: (x: Value, y: Value) => Value): Value =>
    mapLanes(builder, { width, signed }, operands, operate);
  // prettier-ignore
  switch (name) {
    case "add": case "sub":
      return addOrSubtract(builder, name, width, a, b);
    case "neg":
      return addOrSubtract(builder, "sub", width, constantLike(builder, a, 0), a);
    case "abs":
      return each((x) => absolute(builder, x));
    case "mul": case "min_s": case "min_u": case "max_s": case "max_u":
      return each((x, y) => builder.op(name, x, y));
    case "add_sat_s": case "add_sat_u": case "sub_sat_s": case "sub_sat_u":
      return each((x, y) => saturate(builder, builder.op(name.startsWith("add") ? "add" : "sub", x, y), width, signed));
    case "avgr_u":
      return each((x, y) => builder.op("shr_u", builder.op("add", builder.op("add", x, y), 1), 1));
    case "q15mulr_sat_s":
      return each((x, y) => builder.op("min_s", builder.op("shr_s", builder.op("add", builder.op("mul", x, y), 0x4000), 15), 0x7fff));
    case "shl": case "shr_s": case "shr_u":
      return shift(builder, name, width, a, b);
    case "popcnt":
      return countOnesInBytes(builder, a);
    case "all_true":
      return allTrue(builder, width, a);
    case "bitmask":
      return bitmask(builder, width, a);
    default:
      return each((x, y) => maskOf(builder, compareIntegers(builder, name, x, y)!, x));
  }
}
