import { type Loop, LoopForest } from "../analysis/loops.ts";
import type { Block, IrFunction, Value } from "../ir/value.ts";

/** The part of a block from its start, or from a barrier, up to the next barrier or its end. */
export interface Piece {
  /** From 1, and unique in the function. */
  readonly number: number;
  readonly block: Block;
  readonly body: readonly Value[];
  /** The barrier that ends it, and the piece after that. The last piece of a block has neither. */
  readonly then?: { readonly barrier: Value; readonly piece: Piece };
}

/** What the whole workgroup goes through together. */
export type Phase =
  /** Code with no barrier in it, but for one at the end. Each invocation takes its own way through it. */
  | { readonly kind: "run"; readonly pieces: Piece[] }
  /** A loop with a barrier in it. */
  | { readonly kind: "loop"; readonly header: Block; readonly phases: readonly Phase[] };

/** Orders a kernel's code so that every edge, but for those that repeat a loop, leads to the same phase or a later one. */
export class Schedule {
  readonly forest: LoopForest;
  readonly phases: readonly Phase[];
  /** The loops that have a barrier in them. */
  readonly waiting: Set<Loop> = new Set();
  private readonly pieces: Map<Block, Piece[]> = new Map();
  /** The blocks directly in each loop. An inner loop's header stands for that loop. */
  private readonly members: Map<Loop | undefined, Block[]> = new Map();
  private count: number = 0;

  constructor(code: IrFunction) {
    this.forest = new LoopForest(code);
    for (const block of code.blocks) {
      const level = this.forest.levelOf(block);
      if (!this.members.get(level)?.push(block)) this.members.set(level, [block]);
      this.pieces.set(block, this.split(block));
      if (!this.firstOf(block).then) continue;
      for (let loop = this.forest.loopOf(block); loop; loop = loop.parent) this.waiting.add(loop);
    }
    this.phases = this.phasesOf(undefined);
  }

  firstOf(block: Block): Piece {
    return this.pieces.get(block)![0]!;
  }

  piecesOf(block: Block): readonly Piece[] {
    return this.pieces.get(block)!;
  }

  private split(block: Block): Piece[] {
    const pieces: Piece[] = [];
    let [end, then]: [number, Piece["then"]] = [block.body.length, undefined];
    for (let index = end - 1; index >= -1; index--) {
      const barrier = block.body[index];
      if (barrier && barrier.op !== "barrier") continue;
      const piece: Piece = { number: ++this.count, block, body: block.body.slice(index + 1, end), then };
      pieces.unshift(piece);
      [end, then] = [index, barrier && { barrier, piece }];
    }
    return pieces;
  }

  private phasesOf(loop: Loop | undefined): Phase[] {
    const phases: Phase[] = [];
    const add = (piece: Piece): void => {
      const last = phases.at(-1);
      if (last?.kind === "run" && !last.pieces.at(-1)!.then) last.pieces.push(piece);
      else phases.push({ kind: "run", pieces: [piece] });
    };
    const visit = (level: Loop | undefined): void => {
      if (level) this.piecesOf(level.header).forEach(add);
      for (const block of this.members.get(level) ?? []) {
        const inner = block.isLoopHeader ? this.forest.loopOf(block) : undefined;
        if (!inner) this.piecesOf(block).forEach(add);
        else if (!this.waiting.has(inner)) visit(inner);
        else phases.push({ kind: "loop", header: block, phases: this.phasesOf(inner) });
      }
    };
    visit(loop);
    return phases;
  }
}
