import { foldConstants } from "../ir/fold.ts";
import { Graph } from "../ir/graph.ts";
import { isPure } from "../ir/operations.ts";
import type { Value } from "../ir/value.ts";
import { findLoopTests } from "./loop-tests.ts";
import type { Loop, LoopForest } from "./loops.ts";

const DEEPEST_EXPRESSION = 8;

/**
 * The iteration, counted from 1, in which an exit test folds to "leave"; undefined if none does within `limit`. It
 * finds that by running the loop's constant phis.
 */
export function constantTripCount(loop: Loop, forest: LoopForest, limit: number): number | undefined {
  const { header, latches } = loop;
  const back = header.predecessors.indexOf(latches[0]!);
  if (header.predecessors.length !== 2) return undefined;
  const tests = findLoopTests(forest, loop);
  const constants = new Graph();
  let phis = new Map(
    header.phis.flatMap((phi) => (phi.args[1 - back]!.op === "constant" ? [[phi, phi.args[1 - back]!]] : [])),
  );

  const evaluate = (value: Value, depth: number): Value | undefined => {
    if (value.op === "constant" || value.op === "phi") return value.op === "phi" ? phis.get(value) : value;
    if (!isPure(value.op) || value.args.length > 2 || depth === DEEPEST_EXPRESSION) return undefined;
    const first = evaluate(value.args[0]!, depth + 1);
    const second = first && evaluate(value.args.at(-1)!, depth + 1);
    return second && foldConstants(constants, value.op, value.type, [first, second]);
  };
  for (let turn = 1; turn <= limit && phis.size > 0; turn++) {
    const outcomes = tests.map(({ block }) => evaluate(block.condition!, 0)?.immediate);
    if (outcomes.some((outcome, index) => outcome === Number(!tests[index]!.stays))) return turn;
    if (outcomes.every((outcome) => outcome === undefined)) return undefined;
    phis = new Map(
      [...phis.keys()].flatMap((phi) => {
        const next = evaluate(phi.args[back]!, 0);
        return next ? [[phi, next]] : [];
      }),
    );
  }
  return undefined;
}
