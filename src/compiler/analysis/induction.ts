import { constantOperand } from "../ir/peephole-arithmetic.ts";
import { constantOf, type Value } from "../ir/value.ts";
import { lowBits, trailingZeros, type Alignment } from "./alignment.ts";
import { relationsOf, type Relation } from "./conditions.ts";
import {
  ANY,
  add,
  interval,
  join,
  meet,
  multiply,
  signed,
  subtract,
  unsigned,
  widthOf,
  type Interval,
} from "./interval.ts";
import { findLoopTests } from "./loop-tests.ts";
import type { Loop, LoopForest } from "./loops.ts";

const DEEPEST_EXPRESSION = 5;

/** An induction variable: a header phi that each iteration changes by an amount in `step`, read as signed. */
interface Counter {
  readonly phi: Value;
  /** Its value on entry, where that is one value. */
  readonly first: Value | undefined;
  readonly start: Interval;
  readonly step: Interval;
  bound: Interval;
}

export interface LoopSurroundings {
  readonly forest: LoopForest;
  readonly alignment: Alignment;
  /** A value's interval on entry to the loop or, for one defined in the loop, over all iterations. */
  readonly of: (value: Value) => Interval;
  readonly startOf: (phi: Value) => Interval;
}

/** Finds a loop's induction variables, bounds its trip count by its exit tests, and so bounds the variables. */
export class Induction {
  /** An upper bound on how often the back edge is taken. */
  repeats: number = Infinity;
  private readonly counters: Map<Value, Counter> = new Map();

  constructor(
    private readonly loop: Loop,
    private readonly around: LoopSurroundings,
  ) {
    for (const phi of loop.header.phis) if (phi.type === "i32") this.findCounter(phi);
    if (this.counters.size === 0) return;
    for (const { block, stays } of findLoopTests(around.forest, loop)) {
      for (const relation of relationsOf(block.condition!, stays)) {
        this.applyTest(relation, relation.left, relation.right, 1);
        this.applyTest(relation, relation.right, relation.left, -1);
      }
    }
  }

  intervalOf(phi: Value): Interval {
    const counter = this.counters.get(phi);
    if (!counter) return this.onlyShrinks(phi) ? interval(0, unsigned(this.around.startOf(phi)).high) : ANY;
    const travel = this.repeats === Infinity ? ANY : multiply(counter.step, { low: 0, high: this.repeats });
    return meet(counter.bound, add(counter.start, travel));
  }

  private incoming(phi: Value, fromInside: boolean): Value[] {
    const { predecessors, order } = this.loop.header;
    return phi.args.filter((_, index) => predecessors[index]!.order >= order === fromInside);
  }

  /** Whether every iteration shifts `phi` right or divides it, so that it never exceeds its first value. */
  private onlyShrinks(phi: Value): boolean {
    const isSigned = signed(this.around.startOf(phi)).low >= 0;
    return this.incoming(phi, true).every(({ op, args }) => {
      const shrinks = op === "shr_u" || op === "div_u" || (isSigned && (op === "shr_s" || op === "div_s"));
      return (
        shrinks &&
        args[0] === phi &&
        signed(this.around.of(args[1]!)).low > 0 &&
        (op.startsWith("div") || this.around.of(args[1]!).high < 32)
      );
    });
  }

  private findCounter(phi: Value): void {
    const step = this.joinDistances(phi, this.incoming(phi, true), 0);
    const [first, ...others] = new Set(this.incoming(phi, false));
    if (step)
      this.counters.set(phi, {
        phi,
        first: others.length === 0 ? first : undefined,
        start: this.around.startOf(phi),
        step: signed(step),
        bound: ANY,
      });
  }

  private joinDistances(phi: Value, values: readonly Value[], depth: number): Interval | undefined {
    let all: Interval | undefined;
    for (const value of values) {
      const distance = this.distance(phi, value, depth);
      if (!distance) return undefined;
      all = join(all ?? distance, distance);
    }
    return all;
  }

  /** `value - phi`, where `value` is made by adding to `phi`. */
  private distance(phi: Value, value: Value, depth: number): Interval | undefined {
    if (value === phi) return interval(0);
    if (depth === DEEPEST_EXPRESSION || this.isInvariant(value)) return undefined;
    const { op, args } = value;
    if (op === "select") return this.joinDistances(phi, args.slice(1), depth + 1);
    if (op === "phi")
      return value.block!.isLoopHeader || args.length > 4
        ? undefined
        : this.joinDistances(phi, args, depth + 1);
    if (op !== "add" && op !== "sub") return undefined;
    const left = this.distance(phi, args[0]!, depth + 1);
    if (left) return (op === "add" ? add : subtract)(left, this.around.of(args[1]!));
    const right = op === "add" ? this.distance(phi, args[1]!, depth + 1) : undefined;
    return right && add(right, this.around.of(args[0]!));
  }

  private isInvariant({ block }: Value): boolean {
    return !block || block.order < this.loop.header.order;
  }

  /** The loop goes on while `relation` holds. With `side` 1, `tested` is its left operand. */
  private applyTest(relation: Relation, tested: Value, limit: Value, side: 1 | -1): void {
    const addend = constantOperand(tested, "add");
    const counter = this.counters.get(addend === undefined ? tested : tested.args[0]!);
    if (!counter || !this.isInvariant(limit) || relation.kind === "equal") return;
    const lead = interval(addend ?? 0);
    const found =
      relation.kind === "below"
        ? this.runUpTo(counter, lead, limit, relation, side)
        : this.runUntilEqual(counter, lead, limit);
    if (!found) return;
    this.repeats = Math.min(this.repeats, found.repeats);
    counter.bound = meet(counter.bound, subtract(found.tested, lead));
  }

  /**
   * The bounds from a test like `i + lead < limit`; undefined if the variable could wrap around before it fails.
   */
  private runUpTo(
    { start, step }: Counter,
    lead: Interval,
    limit: Value,
    { view, margin }: Extract<Relation, { kind: "below" }>,
    side: 1 | -1,
  ): { repeats: number; tested: Interval } | undefined {
    // Negate a decreasing variable, so that one formula serves both directions.
    const oriented = ({ low, high }: Interval): Interval =>
      side === 1 ? { low, high } : { low: -high, high: -low };
    const [first, stride] = [oriented(view.of(add(start, lead))), oriented(step)];
    const lastPassed = oriented(view.of(this.around.of(limit))).high - margin;
    if (stride.low <= 0 || lastPassed + stride.high > oriented(view.all).high) return undefined;
    const repeats = Math.max(0, Math.floor((lastPassed - first.low) / stride.low) + 1);
    const { low, high } = oriented({ low: first.low, high: Math.max(first.high, lastPassed + stride.high) });
    return { repeats, tested: interval(low, high) };
  }

  /** The bounds from a test like `i + lead != limit`; undefined unless the stride provably divides the distance. */
  private runUntilEqual(
    { first, start, step }: Counter,
    lead: Interval,
    limit: Value,
  ): { repeats: number; tested: Interval } | undefined {
    if (!first || widthOf(step) > 0 || step.low === 0) return undefined;
    const [direction, stride] = [Math.sign(step.low), Math.abs(step.low)];
    const terms = new Map<Value, number>();
    const constant =
      -direction * lead.low + flatten(limit, direction, terms, 0) + flatten(first, -direction, terms, 0);

    let gap = interval(constant);
    let known = lowBits(32, constant);
    for (const [term, weight] of terms) {
      if (weight === 0) continue;
      const { count, bits } = this.around.alignment.of(term);
      gap = add(gap, multiply(this.around.of(term), interval(weight)));
      known = lowBits(Math.min(known.count, count), known.bits + Math.imul(bits, weight));
    }
    const [from, to] = [add(start, lead), this.around.of(limit)];
    gap = unsigned(meet(gap, direction > 0 ? subtract(to, from) : subtract(from, to)));
    const landsOnLimit =
      widthOf(gap) === 0 ? gap.low % stride === 0 : 2 ** trailingZeros(known) % stride === 0;
    if (!landsOnLimit) return undefined;

    // It moves from its first value to the limit, so it also stays within `gap` of the limit.
    const behind = direction > 0 ? { low: -gap.high, high: 0 } : { low: 0, high: gap.high };
    return { repeats: Math.floor(gap.high / stride), tested: add(to, behind) };
  }
}

/** Adds `weight` times `value` to a sum of terms, and returns the sum's constant part. */
function flatten(value: Value, weight: number, terms: Map<Value, number>, depth: number): number {
  const constant = constantOf(value);
  if (constant !== undefined) return weight * constant;
  if (depth < DEEPEST_EXPRESSION && (value.op === "add" || value.op === "sub")) {
    return (
      flatten(value.args[0]!, weight, terms, depth + 1) +
      flatten(value.args[1]!, value.op === "add" ? weight : -weight, terms, depth + 1)
    );
  }
  terms.set(value, (terms.get(value) ?? 0) + weight);
  return 0;
}
