import { findLoopTests, type LoopTest } from "../analysis/loop-tests.ts";
import type { Loop, LoopForest } from "../analysis/loops.ts";
import type { Ranges } from "../analysis/ranges.ts";
import { isUniform } from "../analysis/uniformity.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { hasEffect } from "../ir/operations.ts";
import { findValues, type Block, type IrFunction } from "../ir/value.ts";

/**
 * A trapped invocation simply finishes a loop of up to this many iterations. An extra exit would stop drivers from
 * unrolling it.
 */
const SHORT_LOOP = 4096;

/**
 * Where a trapped invocation leaves each long loop. Its values are arbitrary, so the loop's own test might never
 * end it.
 */
export interface TrapExits {
  /** Branches that already leave the loop. */
  readonly tests: ReadonlyMap<Block, LoopTest>;
  /** The headers of loops that have no such branch. */
  readonly headers: ReadonlySet<Block>;
}

/** `ranges` must not trust checks. */
export function chooseTrapExits(code: IrFunction, ranges: Ranges): TrapExits {
  const { forest } = ranges;
  const barriers = findValues(code, "barrier");
  const tests = new Map<Block, LoopTest>();
  const headers = new Set<Block>();
  for (const loop of forest.loops) {
    if (turnsOf(loop, ranges) <= SHORT_LOOP) continue;
    const found = findLoopTests(forest, loop);
    // A trapped invocation must still reach the loop's barriers. A uniform exit test ends the loop for it too.
    const staysForBarriers =
      barriers.some(({ block }) => forest.contains(loop, block!)) &&
      found.some(({ block }) => isUniform(block.condition!, () => true));
    if (staysForBarriers) continue;
    if (found[0]) tests.set(found[0].block, found[0]);
    else headers.add(loop.header);
  }
  return { tests, headers };
}

/**
 * The headers of infinite loops: those with no exit, or with no state that changes. A driver may delete the second
 * kind, and the first never reaches the kernel's exit.
 */
export function findEndlessLoops(code: IrFunction, forest: LoopForest): Set<Block> {
  const [left, busy] = [new Set<Loop>(), new Set<Loop>()];
  const live = findLiveValues(code);
  for (const block of code.blocks) {
    const changesState =
      block.phis.some(({ id }) => live[id]) || block.body.some(({ op }) => hasEffect(op) && op !== "check");
    for (let loop = forest.loopOf(block); loop; loop = loop.parent) {
      if (changesState) busy.add(loop);
      if (block.successors.some((successor) => !forest.contains(loop, successor))) left.add(loop);
    }
  }
  return new Set(
    forest.loops.filter((loop) => !left.has(loop) || !busy.has(loop)).map(({ header }) => header),
  );
}

/** An upper bound on the iterations of all loops together. */
export function totalTurns(ranges: Ranges): number {
  return ranges.forest.loops.reduce((sum, loop) => sum + turnsOf(loop, ranges), 0);
}

/** An upper bound on a loop's iterations, over all iterations of the loops around it. */
function turnsOf(loop: Loop, ranges: Ranges): number {
  return (ranges.repeatsOf(loop) + 1) * (loop.parent ? turnsOf(loop.parent, ranges) : 1);
}
