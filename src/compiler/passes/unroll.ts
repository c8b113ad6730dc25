import { LoopForest, type Loop } from "../analysis/loops.ts";
import { constantTripCount } from "../analysis/trip-count.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { isPure } from "../ir/operations.ts";
import { isAccess, type Block, type IrFunction, type Value } from "../ir/value.ts";
import { unrollLoops, type Unrolling } from "./unroller.ts";

const MOST_TURNS = 17;
/**
 * The size limit for one unrolled loop, in instructions. An access counts for more, since it grows when it is
 * lowered.
 */
const LARGEST_RESULT = 500;
/**
 * The size limit for all unrolled loops together. Past it, drivers take longer to compile than the kernel gains.
 */
const TOTAL_BUDGET = 4000;
const ACCESS_COST = 8;
const LARGEST_KERNEL = 20_000;
const DEEPEST_NEST = 2;

/** The limits for unrolling in part. A larger kernel spends too little of its time on any one loop's test. */
const LARGEST_PARTLY_UNROLLED = 2000;
const LARGEST_TURN = 128;
const MOST_COUNTED_TURNS = 4096;

/** Unrolls the short loops whose trip counts are constants, so that their indices and strides become constants too. */
export function unroll(code: IrFunction): IrFunction {
  let current = code;
  for (let round = 0; round < DEEPEST_NEST && current.valueCount < LARGEST_KERNEL; round++) {
    const chosen = chooseLoops(current);
    if (chosen.length === 0) break;
    current = unrollLoops(current, chosen);
  }
  return current;
}

/**
 * Makes each turn of a longer loop do the work of two or four, if its trip count is known. That saves tests, and gives
 * it neighbouring accesses to join. A count that does not divide evenly leaves from the middle of a turn.
 */
export function unrollInPart(code: IrFunction): IrFunction {
  if (code.valueCount > LARGEST_PARTLY_UNROLLED || !code.blocks.some(({ isLoopHeader }) => isLoopHeader))
    return code;
  const forest = new LoopForest(code);
  const chosen = innermostLoops(code, forest).flatMap(({ loop, blocks, values }): Unrolling | [] => {
    const size = values.filter(({ op }) => op !== "bitcast" && op !== "lane").length;
    const copies = [4, 2].find((count) => count * size <= LARGEST_TURN);
    const isStraight = blocks.filter(({ condition }) => condition).length === 1;
    const isPlain = values.every(({ op }) => isPure(op) || op === "read" || op === "write");
    const count = copies && isStraight && isPlain && constantTripCount(loop, forest, MOST_COUNTED_TURNS);
    return count && count.turns >= 2 * copies ? { ...count, blocks, copies } : [];
  });
  return chosen.length > 0 ? unrollLoops(code, chosen) : code;
}

/** The innermost loops that fit the budget, most deeply nested first. */
function chooseLoops(code: IrFunction): Unrolling[] {
  const forest = new LoopForest(code);
  let budget = TOTAL_BUDGET;
  return innermostLoops(code, forest)
    .sort((a, b) => b.loop.depth - a.loop.depth)
    .flatMap(({ loop, blocks, values }) => {
      const cost = values.reduce((sum, value) => sum + (isAccess(value) ? ACCESS_COST : 1), 0);
      const limit = Math.min(MOST_TURNS, Math.min(LARGEST_RESULT, budget) / cost);
      const count = constantTripCount(loop, forest, limit);
      budget -= (count?.turns ?? 0) * cost;
      return count ? { ...count, blocks, copies: count.turns } : [];
    });
}

function innermostLoops(
  code: IrFunction,
  forest: LoopForest,
): { loop: Loop; blocks: Block[]; values: Value[] }[] {
  const live = findLiveValues(code);
  return [...forest.innermostBodies()].map(([loop, blocks]) => ({
    loop,
    blocks,
    values: blocks.flatMap(({ body }) => body.filter(({ id }) => live[id])),
  }));
}
