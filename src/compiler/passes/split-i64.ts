import type { Builder } from "../ir/builder.ts";
import type { Operation } from "../ir/operations.ts";
import { PASS, Rewriter, type Pass, type PhiSplitting, type Rules } from "../ir/rewrite.ts";
import type { IrFunction, Value } from "../ir/value.ts";
import { highHalf, joinHalves, lowHalf } from "../numeric/scalar/bits.ts";

type Pair = readonly [low: Value, high: Value];

function add(builder: Builder, a: Pair, b: Pair): Pair {
  const low = builder.op("add", a[0], b[0]);
  const carry = builder.fromBool(builder.compare("lt_u", low, a[0]));
  return [low, builder.op("add", builder.op("add", a[1], b[1]), carry)];
}

function subtract(builder: Builder, a: Pair, b: Pair): Pair {
  const borrow = builder.fromBool(builder.compare("lt_u", a[0], b[0]));
  return [builder.op("sub", a[0], b[0]), builder.op("sub", builder.op("sub", a[1], b[1]), borrow)];
}

function multiply(builder: Builder, a: Pair, b: Pair): Pair {
  const cross = builder.op("add", builder.op("mul", a[0], b[1]), builder.op("mul", a[1], b[0]));
  return [builder.op("mul", a[0], b[0]), builder.op("add", builder.op("mul_high_u", a[0], b[0]), cross)];
}

function select(builder: Builder, condition: Value, a: Pair, b: Pair): Pair {
  return [builder.select(condition, a[0], b[0]), builder.select(condition, a[1], b[1])];
}

function shift(builder: Builder, op: "shl" | "shr_u" | "shr_s", [low, high]: Pair, count: Value): Pair {
  const within = builder.op("and", count, 31);
  const wholeWord = builder.compare("ne", builder.op("and", count, 32), 0);
  // The bits that cross between the words are shifted by `32 - count` in two steps, since a shift by 32 is
  // undefined.
  const crossing = (back: "shl" | "shr_u", word: Value): Value =>
    builder.op(back, builder.op(back, word, 1), builder.op("xor", within, 31));
  if (op === "shl") {
    const shifted = builder.op(op, low, within);
    const upper = builder.op("or", builder.op(op, high, within), crossing("shr_u", low));
    return select(builder, wholeWord, [builder.i32(0), shifted], [shifted, upper]);
  }
  const shifted = builder.op(op, high, within);
  const lower = builder.op("or", builder.op("shr_u", low, within), crossing("shl", high));
  const fill = op === "shr_s" ? builder.op(op, high, 31) : builder.i32(0);
  return select(builder, wholeWord, [shifted, fill], [lower, shifted]);
}

function compare(builder: Builder, op: string, a: Pair, b: Pair): Value {
  if (op === "eq" || op === "ne") {
    return builder.op(
      op === "eq" ? "and" : "or",
      builder.compare(op, a[0], b[0]),
      builder.compare(op, a[1], b[1]),
    );
  }
  const byLow = builder.compare(op.startsWith("lt") ? "lt_u" : "le_u", a[0], b[0]);
  const byHigh = builder.compare(op.endsWith("s") ? "lt_s" : "lt_u", a[1], b[1]);
  return builder.op("or", byHigh, builder.op("and", builder.compare("eq", a[1], b[1]), byLow));
}

const INTO_HALVES: PhiSplitting = {
  split: (builder, value) =>
    value.type === "i64" ? [lowHalf(builder, value), highHalf(builder, value)] : [value],
  join: (builder, _phi, [low, high]) => joinHalves(builder, low!, high!),
};

class WideSplitter implements Rules {
  constructor(private readonly builder: Builder) {}

  /**
   * Each i64 becomes a `pack` of two words. Its users fold `low` and `high` of that, which leaves the `pack` dead.
   */
  instruction(value: Value, args: Value[]): Value | Pass {
    const { builder } = this;
    if (value.type === "bool" && args[0]?.type === "i64") {
      return compare(builder, value.op, this.halves(args[0]), this.halves(args[1]!));
    }
    if (value.type !== "i64" || value.op === "pack") return PASS;
    return joinHalves(builder, ...this.split(value.op, args));
  }

  private halves(value: Value): Pair {
    return [lowHalf(this.builder, value), highHalf(this.builder, value)];
  }

  private split(op: Operation, args: readonly Value[]): Pair {
    const { builder } = this;
    const [a, b, c] = args.map((each) => (each.type === "i64" ? this.halves(each) : [each, each])) as [
      Pair,
      Pair,
      Pair,
    ];
    // prettier-ignore
    switch (op) {
      case "add": return add(builder, a, b);
      case "sub": return subtract(builder, a, b);
      case "neg": return subtract(builder, [builder.i32(0), builder.i32(0)], a);
      case "mul": return multiply(builder, a, b);
      case "not": return [builder.op(op, a[0]), builder.op(op, a[1])];
      case "and": case "or": case "xor": return [builder.op(op, a[0], b[0]), builder.op(op, a[1], b[1])];
      case "shl": case "shr_u": case "shr_s": return shift(builder, op, a, args[1]!);
      case "min_u": case "min_s": return select(builder, compare(builder, `lt_${op.at(-1)}`, a, b), a, b);
      case "max_u": case "max_s": return select(builder, compare(builder, `lt_${op.at(-1)}`, a, b), b, a);
      case "select": return select(builder, args[0]!, b, c);
      default: throw new Error(`cannot split a 64-bit ${op}`);
    }
  }
}

/** For a device with no 64-bit integers: does each operation on a pair of 32-bit words. */
export function splitWideIntegers(source: IrFunction): IrFunction {
  const rewriter = new Rewriter(source, INTO_HALVES);
  return rewriter.run(new WideSplitter(rewriter.builder));
}
