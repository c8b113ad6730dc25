// analysis/ computes facts about a function and changes nothing: loops, known low bits, pointer provenance,
// uniformity and, here, value ranges. Ranges remove bounds checks, and decide how much memory an access can touch.

import { dominates } from "../ir/dominance.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { isPure } from "../ir/operations.ts";
import { findValues, promiseOf, type Block, type IrFunction, type Value } from "../ir/value.ts";
import { Alignment } from "./alignment.ts";
import { deduce } from "./conditions.ts";
import { iterateToFixpoint } from "./fixpoint.ts";
import { Induction } from "./induction.ts";
import { EITHER, resultInterval, truthOf } from "./interval-rules.ts";
import { ANY, interval, join, meet, widthOf, type Interval } from "./interval.ts";
import { LoopForest, type Loop } from "./loops.ts";

/** Just before the instruction with this id. Ids rise through a block. */
export interface Point {
  readonly block: Block | undefined;
  readonly id: number;
}

export function endOf(block: Block): Point {
  return { block, id: Infinity };
}

/** An interval that a value is known to be in, everywhere that this point dominates. */
interface Fact extends Point {
  readonly block: Block;
  readonly values: Interval;
}

/** How many of a value's latest facts to try. Each includes those that dominate it. */
const FACTS_TRIED = 6;
/** How many levels of operands are evaluated again with the facts that hold at a later point. */
const REEVALUATION_DEPTH = 3;

/**
 * Range analysis: an interval for each i32 and bool, from its operands, the dominating branches and loops' exit
 * tests.
 */
export class Ranges {
  readonly alignment: Alignment;
  readonly forest: LoopForest;
  private readonly intervals: (Interval | undefined)[];
  private readonly repeats: Map<Loop, number> = new Map();
  private facts: (Fact[] | undefined)[] = [];
  /** The join of each loop phi's incoming intervals after the first pass. A second pass narrows with it. */
  private readonly arrivals: Map<Value, Interval> = new Map();
  private promised: ReadonlySet<Value> | undefined;

  /** With `trustChecks`, the results hold only for an invocation that has not trapped. */
  constructor(
    private readonly code: IrFunction,
    private readonly trustChecks: boolean,
  ) {
    this.alignment = new Alignment(code);
    this.forest = new LoopForest(code);
    this.intervals = new Array<Interval | undefined>(code.valueCount);
    this.analyse();
    let narrowed = false;
    for (const phi of this.forest.loops.flatMap(({ header }) => header.phis)) {
      if (!isTracked(phi)) continue;
      const arriving = this.arriving(phi, Infinity);
      this.arrivals.set(phi, arriving);
      narrowed ||= widthOf(arriving) < widthOf(this.of(phi));
    }
    if (narrowed) this.analyse();
  }

  /** The interval that holds at every use of the value. */
  of(value: Value): Interval {
    if (value.op === "constant") return (this.intervals[value.id] ??= interval(value.immediate));
    return this.intervals[value.id] ?? (value.type === "bool" ? EITHER : ANY);
  }

  /** The interval at `point`, refined by the branches and checks that dominate it. */
  at(value: Value, point: Point, depth: number = REEVALUATION_DEPTH): Interval {
    return reevaluate(value, (each) => this.withFacts(each, point), depth);
  }

  /** Whether the value is computed from a promised argument. */
  restsOnPromise(value: Value): boolean {
    this.promised ??= findPromisedValues(this.code);
    return this.promised.has(value);
  }

  truthAt(condition: Value, point: Point): boolean | undefined {
    return truthOf(this.at(condition, point));
  }

  /** An upper bound on how often the loop's back edge is taken. */
  repeatsOf(loop: Loop): number {
    return this.repeats.get(loop) ?? Infinity;
  }

  private analyse(): void {
    const live = findLiveValues(this.code);
    this.facts = new Array<Fact[] | undefined>(this.code.valueCount);
    for (const block of this.code.blocks) {
      const entries = block.predecessors.filter(({ order }) => order < block.order);
      if (entries.length === 1)
        this.deduceOnEdge(entries[0]!, block, (value, values) =>
          this.learn(value, values, { block, id: -1 }),
        );
      this.analysePhis(block);
      for (const value of block.body) {
        if (value.op === "check") {
          if (this.trustChecks)
            deduce(
              value.args[0]!,
              false,
              (each) => this.withFacts(each, value),
              (each, values) => this.learn(each, values, { block, id: value.id }),
            );
        } else if (isTracked(value) && live[value.id]) {
          this.intervals[value.id] = this.aligned(value, this.evaluate(value));
        }
      }
    }
  }

  private evaluate(value: Value): Interval {
    const of = (operand: Value): Interval => this.withFacts(operand, value);
    // Evaluate each side of a select separately, since its condition often bounds the other operands too.
    const choice =
      value.op === "add" || value.op === "sub" ? value.args.find(({ op }) => op === "select") : value;
    const condition = choice?.op === "select" ? choice.args[0] : undefined;
    if (!condition || truthOf(of(condition)) !== undefined) return resultInterval(value, of);
    const given = (truth: boolean): Interval =>
      this.assuming(value, value, (learn) => deduce(condition, truth, of, learn));
    return join(given(true), given(false));
  }

  private analysePhis(block: Block): void {
    const loop = block.isLoopHeader ? this.forest.loopOf(block) : undefined;
    const induction =
      loop &&
      new Induction(loop, {
        forest: this.forest,
        alignment: this.alignment,
        of: (value) =>
          (value.block?.order ?? -1) < block.order ? this.at(value, { block, id: 0 }) : this.of(value),
        startOf: (phi) => this.arriving(phi, block.order),
      });
    if (induction) this.repeats.set(loop, induction.repeats);
    for (const phi of block.phis) {
      if (!isTracked(phi)) continue;
      const found = !induction
        ? this.arriving(phi, Infinity)
        : phi.type === "bool"
          ? EITHER
          : induction.intervalOf(phi);
      this.intervals[phi.id] = this.aligned(phi, meet(found, this.arrivals.get(phi) ?? ANY));
    }
  }

  /** What reaches a phi from the predecessors that come before `order`. */
  private arriving(phi: Value, order: number): Interval {
    const block = phi.block!;
    let all: Interval | undefined;
    block.predecessors.forEach((from, index) => {
      const value = phi.args[index]!;
      if (from.order >= order || all === ANY) return;
      const values = this.assuming(value, endOf(from), (learn) => this.deduceOnEdge(from, block, learn));
      all = join(all ?? values, values);
    });
    return all ?? ANY;
  }

  /** The interval of `value` at `point`, given the further facts that `supply` hands over. */
  private assuming(
    value: Value,
    point: Point,
    supply: (learn: (value: Value, values: Interval) => void) => void,
  ): Interval {
    const assumed = new Map<Value, Interval>();
    const of = (each: Value): Interval => assumed.get(each) ?? this.withFacts(each, point);
    supply((each, values) => assumed.set(each, meet(of(each), values)));
    return reevaluate(value, of, assumed.size > 0 ? REEVALUATION_DEPTH + 1 : 1);
  }

  private deduceOnEdge(from: Block, to: Block, learn: (value: Value, values: Interval) => void): void {
    if (from.condition && !from.cases)
      deduce(from.condition, from.successors[0] === to, (value) => this.withFacts(value, endOf(from)), learn);
  }

  private learn(value: Value, values: Interval, { block, id }: Omit<Fact, "values">): void {
    const fact = {
      block,
      id,
      values: this.aligned(value, meet(this.withFacts(value, { block, id: id + 1 }), values)),
    };
    (this.facts[value.id] ??= []).push(fact);
  }

  private withFacts(value: Value, point: Point): Interval {
    const facts = this.facts[value.id];
    const block = point.block!;
    if (!facts) return this.of(value);
    let before = 0;
    for (let after = facts.length; before < after;) {
      const middle = (before + after) >>> 1;
      const fact = facts[middle]!;
      if (fact.block === block ? fact.id < point.id : fact.block.order < block.order) before = middle + 1;
      else after = middle;
    }
    for (let index = before - 1; index >= Math.max(0, before - FACTS_TRIED); index--) {
      if (dominates(facts[index]!.block, block)) return facts[index]!.values;
    }
    return this.of(value);
  }

  /** Tightens an interval's ends to the nearest values that have the known low bits. */
  private aligned(value: Value, values: Interval): Interval {
    const { count, bits } = this.alignment.of(value);
    if (count === 0 || values === ANY) return values;
    const step = 2 ** count;
    const low = Math.ceil((values.low - bits) / step) * step + bits;
    const high = Math.floor((values.high - bits) / step) * step + bits;
    return low <= high ? interval(low, high) : values;
  }
}

function findPromisedValues(code: IrFunction): Set<Value> {
  const found = new Set<Value>(findValues(code, "input").filter((input) => promiseOf(input) !== undefined));
  if (found.size > 0)
    iterateToFixpoint(
      code,
      (value) => !found.has(value) && value.args.some((each) => found.has(each)) && !!found.add(value),
    );
  return found;
}

function reevaluate(value: Value, of: (value: Value) => Interval, depth: number): Interval {
  const known = of(value);
  if (depth === 0 || widthOf(known) === 0 || !isPure(value.op) || !isTracked(value)) return known;
  return meet(
    known,
    resultInterval(value, (operand) => reevaluate(operand, of, depth - 1)),
  );
}

function isTracked({ type }: Value): boolean {
  return type === "i32" || type === "bool";
}
