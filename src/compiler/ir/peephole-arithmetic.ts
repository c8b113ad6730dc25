import type { Builder } from "./builder.ts";
import type { Operation } from "./operations.ts";
import { boolBehind } from "./peephole-logic.ts";
import { constantOf, type Value } from "./value.ts";

const ALL_ONES = 0xffffffff;

/** The constant second operand of `value`, where it is the operation `op` on i32. */
export function constantOperand(value: Value, op: Operation): number | undefined {
  return value.op === op && value.type === "i32" ? constantOf(value.args[1]!) : undefined;
}

export function simplifyArithmetic(
  builder: Builder,
  op: Operation,
  a: Value,
  b: Value | undefined,
): Value | undefined {
  if (!b) return (op === "not" || op === "neg") && a.op === op ? a.args[0] : undefined;
  const identity = applyIdentity(builder, op, a, b);
  if (identity || a.type !== "i32") return identity;
  const known = constantOf(b);
  if (op === "and" || op === "or" || op === "xor") {
    const first = boolBehind(builder, a);
    const second = first && boolBehind(builder, b);
    if (second) return builder.fromBool(builder.op(op, first, second));
  }
  return known === undefined
    ? moveConstantsOutwards(builder, op, a, b)
    : combineConstants(builder, op, a, known);
}

function applyIdentity(builder: Builder, op: Operation, a: Value, b: Value): Value | undefined {
  const is = (value: Value, number: number): boolean =>
    value.op === "constant" &&
    (value.type === "i64"
      ? BigInt.asIntN(64, value.wide) === BigInt(number)
      : (value.immediate | 0) === number);
  switch (op) {
    case "add":
      return is(b, 0) ? a : undefined;
    case "sub":
    case "xor":
      if (op === "xor" && is(b, -1)) return builder.op("not", a);
      return is(b, 0) ? a : a === b ? builder.constant(a.type, 0) : undefined;
    case "mul":
      return is(b, 1) ? a : is(b, 0) ? b : undefined;
    case "and":
      return a === b || is(b, -1) ? a : is(b, 0) ? b : undefined;
    case "or":
      return a === b || is(b, 0) ? a : is(b, -1) ? b : undefined;
    case "shl":
    case "shr_u":
    case "shr_s":
      return is(b, 0) || is(a, 0) ? a : undefined;
    case "div_u":
    case "div_s":
      return is(b, 1) ? a : undefined;
    case "mul_high_u":
      return is(b, 0) ? b : undefined;
    default:
      return undefined;
  }
}

/**
 * Reassociates a sum so that its constant is added last. Constants then combine, and a buffer's base address
 * cancels.
 */
function moveConstantsOutwards(builder: Builder, op: Operation, a: Value, b: Value): Value | undefined {
  if (op !== "add" && op !== "sub") return undefined;
  const [first, second] = [constantOperand(a, "add"), constantOperand(b, "add")];
  if (first !== undefined) return builder.op("add", builder.op(op, a.args[0]!, b), first);
  if (second !== undefined)
    return builder.op("add", builder.op(op, a, b.args[0]!), op === "add" ? second : -second);
  if (op === "add") return undefined;
  if (a.op === "add" && a.args.includes(b)) return a.args[a.args[0] === b ? 1 : 0];
  return undefined;
}

/** Simplifies `a op known`: merges it with a constant operand of `a`, or reduces its strength. */
function combineConstants(builder: Builder, op: Operation, a: Value, known: number): Value | undefined {
  const inner = a.args[0]!;
  const same = constantOperand(a, op);
  const isPowerOfTwo = known !== 0 && (known & (known - 1)) === 0;
  switch (op) {
    case "sub":
      return builder.op("add", a, -known);
    case "add":
      if (a.op === "sub" && inner.op === "constant")
        return builder.op("sub", builder.i32(inner.immediate + known), a.args[1]);
      return same === undefined ? undefined : builder.op(op, inner, same + known);
    case "or":
      return same === undefined ? undefined : builder.op(op, inner, same | known);
    case "xor":
      return same === undefined ? undefined : builder.op(op, inner, same ^ known);
    case "and":
      return same === undefined ? simplifyMask(builder, a, known) : builder.op(op, inner, same & known);
    case "mul":
      if (isPowerOfTwo) return builder.op("shl", a, 31 - Math.clz32(known));
      return distribute(builder, a, known);
    case "div_u":
      return isPowerOfTwo ? builder.op("shr_u", a, 31 - Math.clz32(known)) : undefined;
    case "rem_u":
      return isPowerOfTwo ? builder.op("and", a, known - 1) : undefined;
    case "shl":
    case "shr_u":
      if (known > 31 || (same ?? 0) > 31) return undefined;
      if (same !== undefined) return same + known > 31 ? builder.i32(0) : builder.op(op, inner, same + known);
      if (op === "shl") return distribute(builder, a, 2 ** known);
      return constantOperand(a, "shl") === known ? builder.op("and", inner, ALL_ONES >>> known) : undefined;
    default:
      return undefined;
  }
}

/** `(x + c) * factor`, with its constant outermost. */
function distribute(builder: Builder, a: Value, factor: number): Value | undefined {
  const addend = constantOperand(a, "add");
  if (addend !== undefined)
    return builder.op("add", builder.op("mul", a.args[0]!, factor), Math.imul(addend, factor));
  const shift = constantOperand(a, "shl");
  const inner = shift === undefined || shift > 31 ? constantOperand(a, "mul") : 2 ** shift;
  return inner === undefined ? undefined : builder.op("mul", a.args[0]!, Math.imul(inner, factor));
}

/** Drops a mask that keeps every bit which a shift can leave, or none of them. */
function simplifyMask(builder: Builder, a: Value, mask: number): Value | undefined {
  const [left, right] = [constantOperand(a, "shl"), constantOperand(a, "shr_u")];
  const possible =
    left !== undefined ? ALL_ONES << left : right !== undefined ? ALL_ONES >>> right : ALL_ONES;
  return (possible & ~mask) === 0 ? a : (possible & mask) === 0 ? builder.i32(0) : undefined;
}
