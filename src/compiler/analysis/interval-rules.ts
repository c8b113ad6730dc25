// The transfer functions of the range analysis.

import type { Operation } from "../ir/operations.ts";
import { constantOf, promiseOf, type Value } from "../ir/value.ts";
import {
  ANY,
  SIGNED,
  UNSIGNED,
  add,
  areDisjoint,
  interval,
  isBelow,
  join,
  multiply,
  signed,
  subtract,
  unsigned,
  widthOf,
  type Interval,
  type View,
} from "./interval.ts";

// A bool is the interval 0…1, or one end of it.
export const FALSE: Interval = interval(0);
export const TRUE: Interval = interval(1);
export const EITHER: Interval = interval(0, 1);

export function truthOf({ low, high }: Interval): boolean | undefined {
  return low === high ? low === 1 : undefined;
}

function fromTruth(truth: boolean | undefined): Interval {
  return truth === undefined ? EITHER : truth ? TRUE : FALSE;
}

/** Whether an ordered comparison is signed or unsigned; undefined for other operations. */
export function viewOf(op: Operation): View | undefined {
  return op === "lt_u" || op === "le_u" ? UNSIGNED : op === "lt_s" || op === "le_s" ? SIGNED : undefined;
}

/** The values that an i32 or bool instruction can have, given those of its operands. */
export function resultInterval(value: Value, of: (operand: Value) => Interval): Interval {
  const { op, args } = value;
  if (op === "select") {
    const truth = truthOf(of(args[0]!));
    return truth === undefined ? join(of(args[1]!), of(args[2]!)) : of(args[truth ? 1 : 2]!);
  }
  if (op === "input") {
    const promised = promiseOf(value);
    return promised === undefined ? interval(0, value.subject.max ?? ANY.high) : interval(promised);
  }
  if (op === "load" || op === "atomic") return interval(0, 2 ** (8 * value.subject.width) - 1);
  const first = args[0];
  if (first?.type !== "i32" && first?.type !== "bool") return value.type === "bool" ? EITHER : ANY;
  const [a, b] = [of(first), of(args.at(-1)!)];
  return value.type === "bool"
    ? logicInterval(op, a, b)
    : (remainderInterval(value, of) ?? arithmeticInterval(op, a, b));
}

// prettier-ignore
function logicInterval(op: Operation, a: Interval, b: Interval): Interval {
  switch (op) {
    case "and": return interval(Math.min(a.low, b.low), Math.min(a.high, b.high));
    case "or": return interval(Math.max(a.low, b.low), Math.max(a.high, b.high));
    case "not": return subtract(TRUE, a);
    case "eq":
    case "ne": {
      const equal = areDisjoint(a, b) ? false : widthOf(a) + widthOf(b) === 0 ? true : undefined;
      return fromTruth(equal === undefined ? undefined : equal === (op === "eq"));
    }
    default: {
      const view = viewOf(op);
      return view ? fromTruth(isBelow(view, a, b, op.startsWith("le"))) : EITHER;
    }
  }
}

/** Toolchains write `x % d` as `x - x / d * d` when they need the quotient too. */
function remainderInterval({ op, args }: Value, of: (operand: Value) => Interval): Interval | undefined {
  const product = args[1];
  if (op !== "sub" || (product?.op !== "mul" && product?.op !== "shl")) return undefined;
  const [quotient, factor] = product.args[1]!.op.startsWith("div") ? product.args.toReversed() : product.args;
  if (quotient!.args[0] !== args[0]) return undefined;
  const count = constantOf(factor!);
  if (product.op === "shl") {
    const undoesShift =
      count !== undefined && count < 32 && quotient!.op === "shr_u" && quotient!.args[1] === factor;
    return undoesShift ? interval(0, 2 ** count - 1) : undefined;
  }
  const divisor = signed(of(factor!));
  const isUnsigned = quotient!.op === "div_u" || (quotient!.op === "div_s" && signed(of(args[0]!)).low >= 0);
  return isUnsigned && quotient!.args[1] === factor && divisor.low > 0
    ? interval(0, divisor.high - 1)
    : undefined;
}

/** The smallest number of the form 2ⁿ - 1 that is at least `bound`. */
function smear(bound: number): number {
  return 2 ** (32 - Math.clz32(bound)) - 1;
}

// prettier-ignore
function arithmeticInterval(op: Operation, a: Interval, b: Interval): Interval {
  const [x, y] = [unsigned(a), unsigned(b)];
  const isShift = y.high < 32;
  switch (op) {
    case "add": return add(a, b);
    case "sub": return subtract(a, b);
    case "mul": return multiply(a, b);
    case "neg": return subtract(FALSE, a);
    case "not": return subtract(interval(-1), a);
    case "and": {
      if (widthOf(x) + widthOf(y) === 0) return interval((x.low & y.low) >>> 0);
      if (y.low === y.high && y.low === smear(y.low) && x.high <= y.low) return x;
      const cleared = ~y.low >>> 0;
      const roundsDown = y.low === y.high && cleared === smear(cleared) && x !== ANY;
      return roundsDown ? interval(x.low - (x.low % (cleared + 1)), x.high - (x.high % (cleared + 1))) : interval(0, Math.min(x.high, y.high));
    }
    case "or": return interval(Math.max(x.low, y.low), Math.min(x.high + y.high, smear(Math.max(x.high, y.high))));
    case "xor": return interval(0, Math.min(x.high + y.high, smear(Math.max(x.high, y.high))));
    case "shl": return isShift ? multiply(a, { low: 2 ** y.low, high: 2 ** y.high }) : ANY;
    case "shr_u": return isShift ? interval(x.low >>> y.high, x.high >>> y.low) : ANY;
    case "shr_s": {
      const { low, high } = signed(a);
      return isShift ? interval(Math.min(low >> y.low, low >> y.high), Math.max(high >> y.low, high >> y.high)) : ANY;
    }
    case "div_u": return y.low > 0 ? interval(Math.floor(x.low / y.high), Math.floor(x.high / y.low)) : ANY;
    case "div_s": {
      const [{ low, high }, divisor] = [signed(a), signed(b)];
      if (divisor.low <= 0) return ANY;
      return interval(Math.trunc(low / (low < 0 ? divisor.low : divisor.high)), Math.trunc(high / (high < 0 ? divisor.high : divisor.low)));
    }
    case "rem_u": return y.low > 0 ? interval(0, Math.min(x.high, y.high - 1)) : ANY;
    case "min_u": return interval(Math.min(x.low, y.low), Math.min(x.high, y.high));
    case "max_u": return interval(Math.max(x.low, y.low), Math.max(x.high, y.high));
    case "min_s": return interval(Math.min(signed(a).low, signed(b).low), Math.min(signed(a).high, signed(b).high));
    case "max_s": return interval(Math.max(signed(a).low, signed(b).low), Math.max(signed(a).high, signed(b).high));
    case "popcount": return interval(0, 32);
    case "lowest_bit":
    case "highest_bit": return interval(-1, 31);
    default: return ANY;
  }
}
