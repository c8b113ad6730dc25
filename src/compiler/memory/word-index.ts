import { add, interval, multiply, subtract, unsigned, type Interval } from "../analysis/interval.ts";
import type { Point, Ranges } from "../analysis/ranges.ts";
import type { Builder } from "../ir/builder.ts";
import { constantOf, type Value } from "../ir/value.ts";

const DEEPEST_SUM = 5;

interface Quotient {
  readonly values: Interval;
  readonly build: () => Value;
}

/** Turns byte addresses into array indices. Where an address is an index times the element size, that is the index itself. */
export class Indexer {
  constructor(
    private readonly builder: Builder,
    private readonly ranges: Ranges,
    private readonly mapped: (value: Value) => Value,
  ) {}

  /** `address / size`, rounded down. `address` is a value of the function that the ranges describe. */
  indexOf(address: Value, size: number, point: Point): Value {
    const quotient = size > 1 ? this.divide(address, size, point, 0) : undefined;
    // Dividing the terms loses whatever the address lost by wrapping, so it must not be able to.
    const isExact = quotient && unsigned(quotient.values).high < 2 ** 32 / size;
    return isExact ? quotient.build() : this.builder.op("div_u", this.mapped(address), size);
  }

  private divide(value: Value, size: number, point: Point, depth: number): Quotient | undefined {
    const { builder } = this;
    const { op, args } = value;
    if (op === "constant") {
      const quotient = Math.floor((value.immediate | 0) / size);
      // Only the outermost constant may leave a remainder, which the other terms cannot carry.
      return depth <= 1 || value.immediate % size === 0
        ? { values: interval(quotient), build: () => builder.i32(quotient) }
        : undefined;
    }
    if ((op === "add" || op === "sub") && depth < DEEPEST_SUM) {
      const isOutermost = depth === 0 && op === "add" && args[1]!.op === "constant";
      const [left, right] = args.map((term) =>
        this.divide(term, size, point, depth + (isOutermost && term.op === "constant" ? 1 : 2)),
      );
      return (
        left &&
        right && {
          values: (op === "add" ? add : subtract)(left.values, right.values),
          build: () => builder.op(op, left.build(), right.build()),
        }
      );
    }
    const constant = args[1] && constantOf(args[1]);
    const factor =
      constant === undefined
        ? undefined
        : op === "mul"
          ? constant | 0
          : op === "shl" && constant < 31
            ? 2 ** constant
            : undefined;
    if (factor === undefined || factor % size !== 0) return undefined;
    return {
      values: multiply(this.ranges.at(args[0]!, point), interval(factor / size)),
      build: () => builder.op("mul", this.mapped(args[0]!), factor / size),
    };
  }
}
