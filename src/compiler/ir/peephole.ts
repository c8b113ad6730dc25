import type { Builder } from "./builder.ts";
import type { Operation, Type } from "./operations.ts";
import { simplifyArithmetic } from "./peephole-arithmetic.ts";
import { simplifyComparison, simplifyLogic, simplifySelect } from "./peephole-logic.ts";
import { laneType, type Value } from "./value.ts";

/** A cheaper or more canonical value that equals the operation, if there is one. */
export function simplifyOperation(
  builder: Builder,
  op: Operation,
  type: Type,
  args: readonly Value[],
  immediate: number,
): Value | undefined {
  const first = args[0]!;
  switch (op) {
    case "select":
      return simplifySelect(builder, first, args[1]!, args[2]!);
    case "eq":
    case "ne":
    case "lt_u":
    case "le_u":
    case "lt_s":
    case "le_s":
      return type === "bool" ? simplifyComparison(builder, op, first, args[1]!) : undefined;
    case "routine":
      return undefined;
    case "bitcast":
      return simplifyBitcast(builder, type, first);
    case "pack":
      return first.op === "low" && args[1]!.op === "high" && first.args[0] === args[1]!.args[0]
        ? first.args[0]
        : undefined;
    case "low":
    case "high":
      return simplifyHalf(builder, op, first);
    case "vector":
      return args.every(
        (lane, index) => lane.op === "lane" && lane.immediate === index && lane.args[0] === first.args[0],
      )
        ? first.args[0]
        : undefined;
    case "lane":
      return simplifyLane(builder, type, first, immediate);
    default:
      if (type === "bool") return simplifyLogic(builder, op, first, args[1]);
      return type === "i32" || type === "i64" ? simplifyArithmetic(builder, op, first, args[1]) : undefined;
  }
}

function simplifyBitcast(builder: Builder, type: Type, value: Value): Value | undefined {
  if (value.type === type) return value;
  if (value.op === "bitcast") return builder.bitcast(type, value.args[0]!);
  if (value.op !== "vector" || !value.args.every(({ op }) => op === "constant" || op === "bitcast"))
    return undefined;
  return builder.vector(value.args.map((lane) => builder.bitcast(laneType(type), lane)));
}

function simplifyHalf(builder: Builder, half: "low" | "high", value: Value): Value | undefined {
  if (value.op === "undefined") return builder.undefinedValue("i32");
  if (value.op === "pack") return value.args[half === "low" ? 0 : 1];
  const byOneWord = value.args[1]?.op === "constant" && value.args[1].immediate === 32;
  if (byOneWord && half === "low" && (value.op === "shr_u" || value.op === "shr_s")) {
    return builder.emit("high", "i32", [value.args[0]!]);
  }
  return undefined;
}

function simplifyLane(builder: Builder, type: Type, vector: Value, index: number): Value | undefined {
  if (vector.op === "undefined") return builder.undefinedValue(type);
  if (vector.op === "vector") return vector.args[index];
  return vector.op === "bitcast" ? builder.bitcast(type, builder.lane(vector.args[0]!, index)) : undefined;
}
