import { findLoopTests } from "../analysis/loop-tests.ts";
import type { Loop } from "../analysis/loops.ts";
import { dominates } from "../ir/dominance.ts";
import type { Block, Value } from "../ir/value.ts";
import type { Levels } from "./levels.ts";

/** Nodes of one level that all copies enter together at the first, and leave together for `after`. */
export interface Stretch {
  readonly level: Loop | undefined;
  readonly nodes: readonly Block[];
  /** Absent where the kernel ends. */
  readonly after: Block | undefined;
}

/** Finds the code in which copies may take different paths. It runs without branches, under a mask for each copy. */
export class Masking {
  /** By their first blocks. */
  readonly stretches: Map<Block, Stretch> = new Map();
  readonly masked: Set<Block> = new Set();
  /** The loops that copies can leave in different turns. */
  private readonly straggling: Set<Loop> = new Set();

  /** `parting` holds the blocks whose conditions can differ between copies. */
  constructor(
    private readonly levels: Levels,
    private readonly parting: ReadonlySet<Block>,
  ) {
    const { forest } = levels;
    const found = new Map<Loop | undefined, Stretch[]>();
    for (const level of [...forest.loops.toReversed(), undefined]) {
      const isPartingLoop = (loop: Loop): boolean => found.get(loop)!.some(({ after }) => !after);
      const sources = levels.nodesOf(level).filter((node) => {
        const loop = levels.loopAt(node, level);
        return loop ? isPartingLoop(loop) : parting.has(node);
      });
      found.set(
        level,
        sources.map((node) => this.stretchAround(node, level)),
      );
    }
    for (const level of [undefined, ...forest.loops]) {
      for (const stretch of found.get(level)!.sort((a, b) => a.nodes[0]!.order - b.nodes[0]!.order)) {
        if (this.masked.has(stretch.nodes[0]!)) continue;
        this.stretches.set(stretch.nodes[0]!, stretch);
        this.mask(stretch.nodes, level);
      }
    }
  }

  /** Whether the block may run with some copies masked off. */
  mayLackCopies(block: Block): boolean {
    const stretch = this.stretches.get(block);
    return stretch ? this.levels.loopAt(block, stretch.level) !== undefined : this.masked.has(block);
  }

  isLeftTogether(loop: Loop): boolean {
    return !this.straggling.has(loop);
  }

  /** Whether `user` sees a value from a loop's last turn, which is not the same turn for every copy. */
  isOutlived({ block }: Value, user: Block): boolean {
    const { forest } = this.levels;
    for (let loop = block && forest.loopOf(block); loop && !forest.contains(loop, user); loop = loop.parent)
      if (this.straggling.has(loop)) return true;
    return false;
  }

  /** Whether copies can arrive together by different edges. */
  isJoin({ predecessors, order }: Block): boolean {
    const masked = predecessors.filter((from) => this.masked.has(from));
    const latches = masked.filter((from) => from.order >= order).length;
    return latches > 1 || masked.length - latches > 1;
  }

  /** The smallest stretch that holds all paths from `source` until they meet, and has no other way in. */
  private stretchAround(source: Block, level: Loop | undefined): Stretch {
    const { levels } = this;
    for (let first = source; ; first = levels.dominatorOf(first, level)!) {
      const after = levels.meetingOf(first, level);
      const reached = new Set([first]);
      for (const node of reached)
        for (const next of levels.successorsOf(node, level)) if (next && next !== after) reached.add(next);
      const nodes = [...reached].sort((a, b) => a.order - b.order);
      if (reached.has(source) && nodes.every((node) => dominates(first, node)))
        return { level, nodes, after };
    }
  }

  private mask(nodes: readonly Block[], level: Loop | undefined): void {
    const { levels } = this;
    for (const node of nodes) {
      this.masked.add(node);
      const loop = levels.loopAt(node, level);
      if (!loop) continue;
      const [test] = findLoopTests(levels.forest, loop);
      if (!test || levels.exitsOf(loop).length > 1 || this.parting.has(test.block)) this.straggling.add(loop);
      this.mask(levels.nodesOf(loop), loop);
    }
  }
}
