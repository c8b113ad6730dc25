import { commonDominator } from "../ir/dominance.ts";
import type { Block } from "../ir/value.ts";
import type { Loop, LoopForest } from "./loops.ts";

/** An exit test: a branch that runs in every iteration of a loop, and can leave it. */
export interface LoopTest {
  readonly block: Block;
  /** The value of the block's condition that stays in the loop. */
  readonly stays: boolean;
}

/** The loop's exit tests, from the latch up to the header. */
export function findLoopTests(forest: LoopForest, loop: Loop): LoopTest[] {
  const tests: LoopTest[] = [];
  for (let block = loop.latches.reduce(commonDominator); ; block = block.dominator!) {
    if (block.condition && !block.cases && forest.loopOf(block) === loop) {
      const [whenTrue, whenFalse] = block.successors.map((successor) => forest.contains(loop, successor));
      if (whenTrue !== whenFalse) tests.push({ block, stays: whenTrue! });
    }
    if (block === loop.header) return tests;
  }
}
