import type { Builder } from "./builder.ts";
import type { Comparison, Operation } from "./operations.ts";
import { constantOf, type Value } from "./value.ts";

/** `not (a op b)` is `b op' a`. */
const SWAPPED_OPPOSITE: Partial<Record<Operation, Comparison>> = {
  eq: "ne",
  ne: "eq",
  lt_u: "le_u",
  le_u: "lt_u",
  lt_s: "le_s",
  le_s: "lt_s",
  feq: "fne",
  fne: "feq",
};

/** The bool that an i32 of 1 or 0 was made from. WebAssembly's conditions are i32s, so this pattern is common. */
export function boolBehind(builder: Builder, value: Value): Value | undefined {
  if (value.type !== "i32") return undefined;
  if (value.op === "constant") return value.immediate <= 1 ? builder.bool(value.immediate === 1) : undefined;
  return boolBehindFlag(value);
}

/** The condition of an i32 `select` between 1 and 0. */
export function boolBehindFlag({ op, type, args }: Value): Value | undefined {
  const isFlag =
    op === "select" && type === "i32" && constantOf(args[1]!) === 1 && constantOf(args[2]!) === 0;
  return isFlag ? args[0] : undefined;
}

export function simplifyLogic(
  builder: Builder,
  op: Operation,
  a: Value,
  b: Value | undefined,
): Value | undefined {
  if (op === "not") {
    if (a.op === "not") return a.args[0];
    const opposite = SWAPPED_OPPOSITE[a.op];
    return opposite && builder.compare(opposite, a.args[1]!, a.args[0]!);
  }
  if (!b) return undefined;
  const known = constantOf(b);
  switch (op) {
    case "and":
      return a === b || known === 1 ? a : known === 0 ? b : undefined;
    case "or":
      return a === b || known === 0 ? a : known === 1 ? b : undefined;
    case "xor":
      return known === 0 ? a : known === 1 ? builder.op("not", a) : undefined;
    default:
      return undefined;
  }
}

export function simplifySelect(
  builder: Builder,
  condition: Value,
  whenTrue: Value,
  whenFalse: Value,
): Value | undefined {
  if (whenTrue === whenFalse || whenFalse.op === "undefined") return whenTrue;
  if (whenTrue.op === "undefined") return whenFalse;
  if (condition.op === "constant") return condition.immediate === 1 ? whenTrue : whenFalse;
  if (condition.type !== "bool") return undefined;
  if (whenTrue.op === "select" && whenTrue.args[0] === condition)
    return builder.select(condition, whenTrue.args[1]!, whenFalse);
  if (whenFalse.op === "select" && whenFalse.args[0] === condition)
    return builder.select(condition, whenTrue, whenFalse.args[2]!);
  if (whenTrue.type === "bool") {
    if (constantOf(whenTrue) === 1) return builder.op("or", condition, whenFalse);
    if (constantOf(whenFalse) === 0) return builder.op("and", condition, whenTrue);
  }
  const isFlag = whenTrue.type === "i32" && constantOf(whenTrue) === 1 && constantOf(whenFalse) === 0;
  if (isFlag) return undefined;
  if (condition.op === "not") return builder.select(condition.args[0]!, whenFalse, whenTrue);
  if (whenTrue.type !== "i32") return undefined;
  const [trueFlag, falseFlag] = [boolBehind(builder, whenTrue), boolBehind(builder, whenFalse)];
  if (trueFlag && falseFlag) {
    const negated = constantOf(trueFlag) === 0 && constantOf(falseFlag) === 1;
    return builder.fromBool(
      negated ? builder.op("not", condition) : builder.select(condition, trueFlag, falseFlag),
    );
  }
  return asMinimumOrMaximum(builder, condition, whenTrue, whenFalse);
}

function asMinimumOrMaximum(
  builder: Builder,
  { op, args }: Value,
  whenTrue: Value,
  whenFalse: Value,
): Value | undefined {
  const signed = op === "lt_s" || op === "le_s";
  if (!signed && op !== "lt_u" && op !== "le_u") return undefined;
  if (args[0] === whenTrue && args[1] === whenFalse)
    return builder.op(signed ? "min_s" : "min_u", whenTrue, whenFalse);
  if (args[0] === whenFalse && args[1] === whenTrue)
    return builder.op(signed ? "max_s" : "max_u", whenTrue, whenFalse);
  return undefined;
}

export function simplifyComparison(builder: Builder, op: Comparison, a: Value, b: Value): Value | undefined {
  if (a === b) return builder.bool(op === "eq" || op === "le_u" || op === "le_s");
  if (a.type !== "i32") return undefined;
  const known = constantOf(b);
  if (op === "lt_u" || op === "le_u") {
    const settled =
      op === "lt_u"
        ? known === 0 || constantOf(a) === 0xffffffff
        : known === 0xffffffff || constantOf(a) === 0;
    return settled ? builder.bool(op === "le_u") : undefined;
  }
  if ((op !== "eq" && op !== "ne") || known === undefined) return undefined;
  const addend = a.op === "add" ? constantOf(a.args[1]!) : undefined;
  // `x + c == k` becomes `x == k - c`, except for an induction variable: testing its old value would keep both the
  // old and the new one live.
  if (addend !== undefined && a.args[0]!.op !== "phi") return builder.compare(op, a.args[0]!, known - addend);
  if (a.op !== "select") return undefined;
  const [whenTrue, whenFalse] = [constantOf(a.args[1]!), constantOf(a.args[2]!)];
  if (whenTrue === undefined || whenFalse === undefined) return undefined;
  const holds = (arm: number): boolean => (arm === known) === (op === "eq");
  if (holds(whenTrue) === holds(whenFalse)) return builder.bool(holds(whenTrue));
  return holds(whenTrue) ? a.args[0] : builder.op("not", a.args[0]!);
}
