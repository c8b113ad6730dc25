import type { Value } from "../ir/value.ts";
import { Evaluator } from "./evaluate.ts";
import { findLoopTests, type LoopTest } from "./loop-tests.ts";
import type { Loop, LoopForest } from "./loops.ts";

const STEPS_IN_A_TURN = 64;

/** A loop ends in this turn, counted from 1, unless another of its exits is taken first. */
export interface TripCount {
  readonly turns: number;
  /** The test that ends it then. It stays in the loop in every earlier turn. */
  readonly test: LoopTest;
}

/** Finds a loop's trip count by running its constant phis. Undefined if no exit test folds to "leave" within `limit` turns. */
export function constantTripCount(loop: Loop, forest: LoopForest, limit: number): TripCount | undefined {
  const { header, latches } = loop;
  if (header.predecessors.length !== 2) return undefined;
  const back = header.predecessors.indexOf(latches[0]!);
  const tests = findLoopTests(forest, loop);
  const evaluator = new Evaluator(STEPS_IN_A_TURN * (limit + header.phis.length));
  let phis = new Map<Value, Value>();
  const evaluate = (value: Value): Value | undefined => evaluator.evaluate(value, (leaf) => phis.get(leaf));
  const advance = (some: Iterable<Value>, edge: number): Map<Value, Value> =>
    new Map(
      [...some].flatMap((phi) => {
        const next = evaluate(phi.args[edge]!);
        return next ? [[phi, next]] : [];
      }),
    );

  phis = advance(header.phis, 1 - back);
  for (let turns = 1; turns <= limit && phis.size > 0; turns++) {
    const outcomes = tests.map(({ block }) => evaluate(block.condition!)?.immediate);
    const test = tests.find(({ stays }, index) => outcomes[index] === Number(!stays));
    if (test) return { turns, test };
    if (outcomes.every((outcome) => outcome === undefined)) return undefined;
    phis = advance(phis.keys(), back);
  }
  return undefined;
}
