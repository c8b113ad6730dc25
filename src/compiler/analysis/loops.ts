import type { Block, IrFunction, Value } from "../ir/value.ts";

export interface Loop {
  readonly header: Block;
  /** The blocks that jump back to the header. */
  readonly latches: readonly Block[];
  parent: Loop | undefined;
  depth: number;
}

/** The natural loops of a function, and how they nest. */
export class LoopForest {
  /** Outer loops before the loops in them. */
  readonly loops: Loop[] = [];
  private readonly innermost: (Loop | undefined)[];
  private readonly blocks: readonly Block[];

  constructor({ blocks }: IrFunction) {
    this.blocks = blocks;
    this.innermost = new Array<Loop | undefined>(blocks.length);
    for (const header of blocks.filter(({ isLoopHeader }) => isLoopHeader).reverse()) this.collect(header);
    this.loops.reverse();
    for (const loop of this.loops) loop.depth = (loop.parent?.depth ?? 0) + 1;
  }

  /** The innermost loop that contains `block`. */
  loopOf(block: Block): Loop | undefined {
    return this.innermost[block.order];
  }

  contains(loop: Loop | undefined, block: Block): boolean {
    let inner = this.loopOf(block);
    while (loop && inner && inner.depth > loop.depth) inner = inner.parent;
    return !loop || inner === loop;
  }

  /** Like `loopOf`, but a header counts as part of the enclosing loop, where it stands for its whole loop. */
  levelOf(block: Block): Loop | undefined {
    return block.isLoopHeader ? this.loopOf(block)!.parent : this.loopOf(block);
  }

  /** The loop's values that `values` are computed from, with themselves. */
  sourcesWithin(loop: Loop, values: readonly Value[]): Value[] {
    const isInside = ({ block }: Value): boolean => block !== undefined && this.contains(loop, block);
    const sources = new Set(values.filter(isInside));
    for (const { args } of sources) for (const operand of args.filter(isInside)) sources.add(operand);
    return [...sources];
  }

  /** The blocks of each loop that has none inside it. */
  innermostBodies(): Map<Loop, Block[]> {
    const outer = new Set(this.loops.map(({ parent }) => parent));
    const bodies = new Map<Loop, Block[]>(
      this.loops.flatMap((loop) => (outer.has(loop) ? [] : [[loop, []]])),
    );
    for (const block of this.blocks) bodies.get(this.loopOf(block)!)?.push(block);
    return bodies;
  }

  /** Walks backwards from the latches to find the loop's blocks. Its inner loops must have been collected first. */
  private collect(header: Block): void {
    const latches = header.predecessors.filter(({ order }) => order >= header.order);
    const loop: Loop = { header, latches, parent: undefined, depth: 0 };
    this.loops.push(loop);
    this.innermost[header.order] = loop;
    const work = [...latches];
    for (let block = work.pop(); block; block = work.pop()) {
      let known = this.loopOf(block);
      while (known?.parent) known = known.parent;
      if (known === loop) continue;
      if (known) known.parent = loop;
      else this.innermost[block.order] = loop;
      for (const predecessor of (known?.header ?? block).predecessors) work.push(predecessor);
    }
  }
}
