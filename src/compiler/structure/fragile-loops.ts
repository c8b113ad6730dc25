import { findLoopTests } from "../analysis/loop-tests.ts";
import type { Loop, LoopForest } from "../analysis/loops.ts";
import { isUniform } from "../analysis/uniformity.ts";
import type { Block, IrFunction, Value } from "../ir/value.ts";

/**
 * The headers of the loops that have a divergent exit and define a value that is used after them. Some drivers keep
 * updating such a value in the lanes that have already left, unless it passes through a phi that they cannot
 * remove.
 */
export function findFragileLoops({ blocks }: IrFunction, forest: LoopForest): Set<Block> {
  const exporting = new Set<Loop>();
  const exits = new Map<Loop, number>();
  const forEachLoopLeft = (from: Block, to: Block, visit: (loop: Loop) => void): void => {
    for (let loop = forest.loopOf(from); loop && !forest.contains(loop, to); loop = loop.parent) visit(loop);
  };
  for (const block of blocks) {
    const noteUse = ({ op, block: home }: Value): void => {
      if (home && home !== block)
        forEachLoopLeft(home, block, (loop) => (op !== "phi" || home !== loop.header) && exporting.add(loop));
    };
    for (const values of [block.phis, block.body]) for (const { args } of values) args.forEach(noteUse);
    if (block.condition) noteUse(block.condition);
    for (const successor of block.successors)
      forEachLoopLeft(block, successor, (loop) => exits.set(loop, (exits.get(loop) ?? 0) + 1));
  }
  return new Set(
    [...exporting]
      .filter((loop) => !isLeftTogether(loop, exits.get(loop)!, forest))
      .map(({ header }) => header),
  );
}

/** Whether every exit of the loop is uniform. */
function isLeftTogether(loop: Loop, exitCount: number, forest: LoopForest): boolean {
  const isSteady = ({ block }: Value): boolean =>
    block!.isLoopHeader &&
    block!.predecessors.length === 2 &&
    forest.contains(forest.loopOf(block!), loop.header);
  const tests = findLoopTests(forest, loop);
  return tests.length === exitCount && tests.every(({ block }) => isUniform(block.condition!, isSteady));
}
