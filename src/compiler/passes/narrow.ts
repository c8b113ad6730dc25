import { trailingZeros } from "../analysis/alignment.ts";
import { SIGNED, UNSIGNED, isBelow, signed, unsigned, widthOf, type Interval } from "../analysis/interval.ts";
import { endOf, type Point, type Ranges } from "../analysis/ranges.ts";
import type { Builder } from "../ir/builder.ts";
import { isPure } from "../ir/operations.ts";
import { PASS, Rewriter, rewrite, type Pass, type Rules } from "../ir/rewrite.ts";
import { constantOf, type Block, type IrFunction, type Value } from "../ir/value.ts";
import { branchesToChecks } from "./simplify.ts";

/** Removes the checks, branches, masks and clamps that the range analysis proves redundant. */
export function narrow(code: IrFunction, ranges: Ranges): IrFunction {
  return rewrite(code, (rewriter) => new Narrowing(rewriter, ranges), branchesToChecks);
}

/** The rules of `narrow`, for passes that apply them along with their own. */
export class Narrowing implements Rules {
  private readonly builder: Builder;
  constructor(
    private readonly rewriter: Rewriter,
    private readonly ranges: Ranges,
  ) {
    this.builder = rewriter.builder;
  }

  instruction(value: Value, args: Value[]): Value | void | Pass {
    if (value.op === "check" || (value.op === "select" && args[0]!.type === "bool"))
      args[0] = this.condition(value.args[0]!, value);
    return (isPure(value.op) ? (this.constant(value) ?? this.cheaper(value, args)) : undefined) ?? PASS;
  }

  phi(phi: Value): Value | Pass {
    return this.constant(phi) ?? PASS;
  }

  exit(block: Block): void | Pass {
    const truth =
      block.condition && !block.cases ? this.ranges.truthAt(block.condition, endOf(block)) : undefined;
    if (truth === undefined) return PASS;
    this.builder.jump(this.rewriter.edge(block, block.successors[truth ? 0 : 1]!));
  }

  private condition(condition: Value, point: Point): Value {
    const truth = this.ranges.truthAt(condition, point);
    return truth === undefined ? this.rewriter.mapped(condition) : this.builder.bool(truth);
  }

  /** A promised number stays a push constant, so that editing it seldom gives the driver a new shader to build. */
  private constant(value: Value): Value | undefined {
    const values = this.ranges.of(value);
    const isFixed = widthOf(values) === 0 && (value.type === "bool" || !this.ranges.restsOnPromise(value));
    return isFixed ? this.builder.constant(value.type, values.low) : undefined;
  }

  /**
   * Rewrites `limit < x + c` as a test of the aligned block that contains `x + c`. The bounds checks of
   * neighbouring fields then have the same condition, and merge.
   */
  private blockTest({ args }: Value, limit: number, address: Value): Value | undefined {
    const { count, bits: position } = this.ranges.alignment.of(args[1]!);
    const size = 2 ** count;
    const firstAbove = Math.ceil((limit - position + 1) / size) * size;
    if (count === 0 || firstAbove <= 0 || firstAbove >= 2 ** 32) return undefined;
    return this.builder.compare(
      "le_u",
      this.builder.i32(firstAbove),
      this.builder.op("sub", address, position),
    );
  }

  /** A cheaper equivalent of `value`, given its operands' ranges. */
  private cheaper(value: Value, [a, b]: Value[]): Value | undefined {
    if (value.op === "lt_u" && a!.type === "i32" && a!.op === "constant" && b!.op !== "constant")
      return this.blockTest(value, a!.immediate, b!);
    if (value.type !== "i32" || !a || !b) return undefined;
    const { builder, ranges } = this;
    const { op } = value;
    const operand = (index: number): Interval => ranges.at(value.args[index]!, value, 1);
    switch (op) {
      case "add": {
        // Rust's range iterators add `i < n ? 1 : 0`, whose condition the loop's exit test has already decided.
        const flag = value.args.findIndex((each) => each.op === "select");
        const step = flag < 0 ? undefined : operand(flag);
        return step && widthOf(step) === 0 ? builder.op("add", flag === 0 ? b : a, step.low) : undefined;
      }
      case "and":
        return this.withoutMask(value, a, constantOf(b));
      case "or": {
        // Toolchains turn an addition into `or` where no bits overlap, which hides it from address arithmetic.
        const addend = constantOf(b);
        const isSum =
          addend !== undefined && addend < 2 ** trailingZeros(ranges.alignment.of(value.args[0]!));
        return isSum ? builder.op("add", a, b) : undefined;
      }
      case "min_u":
      case "max_u":
      case "min_s":
      case "max_s": {
        const view = op.endsWith("u") ? UNSIGNED : SIGNED;
        const [least, most] = isBelow(view, operand(0), operand(1), true)
          ? [a, b]
          : isBelow(view, operand(1), operand(0), true)
            ? [b, a]
            : [];
        return op.startsWith("min") ? least : most;
      }
      case "div_s":
        return signed(operand(0)).low >= 0 && signed(operand(1)).low >= 0
          ? builder.op("div_u", a, b)
          : undefined;
      case "shr_s":
        return signed(operand(0)).low >= 0 ? builder.op("shr_u", a, b) : undefined;
      case "rem_u":
        if (isBelow(UNSIGNED, operand(0), operand(1), false)) return a;
        // An index that wraps around an edge needs no division, which no GPU has an instruction for.
        return unsigned(operand(0)).high < 2 * unsigned(operand(1)).low
          ? builder.op("min_u", a, builder.op("sub", a, b))
          : undefined;
      default:
        return undefined;
    }
  }

  /** `operand & mask` without the `and`, if the result is a constant or the mask clears no bit that can be set. */
  private withoutMask(value: Value, operand: Value, mask: number | undefined): Value | undefined {
    if (mask === undefined) return undefined;
    const low = this.ranges.alignment.of(value.args[0]!);
    if (mask < 2 ** low.count) return this.builder.i32(low.bits & mask);
    const { high } = unsigned(this.ranges.at(value.args[0]!, value, 1));
    const possible = (2 ** (32 - Math.clz32(high)) - 1) & ~((2 ** low.count - 1) & ~low.bits);
    return (possible & ~mask) === 0 ? operand : undefined;
  }
}
