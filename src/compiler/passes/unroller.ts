import type { Loop, LoopForest } from "../analysis/loops.ts";
import type { TripCount } from "../analysis/trip-count.ts";
import type { Builder } from "../ir/builder.ts";
import { PASS, rewrite, type Pass, type Rewriter, type Rules } from "../ir/rewrite.ts";
import { Block, type IrFunction, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { simplify } from "./simplify.ts";

export interface Unrolling extends TripCount {
  /** All the loop's, in order. */
  readonly blocks: readonly Block[];
  /** How often the body is written out. If that is less than `turns`, the copies together are still a loop. */
  readonly copies: number;
}

export function blocksOf({ blocks }: IrFunction, forest: LoopForest, loop: Loop): Block[] {
  return blocks.slice(loop.header.order).filter((block) => forest.contains(loop, block));
}

/** None of the loops may be inside another of them. */
export function unrollLoops(code: IrFunction, unrollings: readonly Unrolling[]): IrFunction {
  return simplify(rewrite(code, (rewriter) => new Unroller(rewriter, unrollings)));
}

class Unroller implements Rules {
  private readonly builder: Builder;
  private readonly unrollings: ReadonlyMap<Block, Unrolling>;
  /**
   * A loop's values have a copy for each iteration, so code after the loop reads the latest one from a variable.
   */
  private readonly latest: Map<Value, Variable> = new Map();
  private current: Unrolling | undefined;
  private copy: number = 0;

  constructor(
    private readonly rewriter: Rewriter,
    unrollings: readonly Unrolling[],
  ) {
    this.builder = rewriter.builder;
    this.unrollings = new Map(
      unrollings.flatMap((unrolling) => unrolling.blocks.map((block) => [block, unrolling])),
    );
  }

  block(block: Block): void | Pass {
    const unrolling = this.unrollings.get(block);
    if (!unrolling) return PASS;
    if (block !== unrolling.blocks[0]) return;
    const { builder, rewriter } = this;
    const { blocks, copies, turns } = unrolling;
    const header = copies < turns ? rewriter.copies[block.order] : undefined;
    this.current = unrolling;
    for (this.copy = 0; this.copy < copies; this.copy++) {
      const start = rewriter.copies[block.order]!;
      if (start === header) builder.enterLoop(start);
      else builder.enter(start);
      rewriter.copies[block.order] = (this.copy === copies - 1 && header) || new Block();
      if (builder.reachable) rewriter.copyBlock(block);
      for (const each of blocks.slice(1)) rewriter.visit(each, block);
      for (const { order } of blocks.slice(1)) rewriter.copies[order] = new Block();
    }
    if (header) builder.closeLoop(header);
    this.current = undefined;
  }

  exit(block: Block): void | Pass {
    if (block !== this.current?.test.block) return PASS;
    const { turns, copies, test } = this.current;
    const isLast = this.copy === (turns - 1) % copies;
    if (isLast && copies < turns) return PASS;
    this.builder.jump(this.rewriter.edge(block, block.successors[test.stays === isLast ? 1 : 0]!));
  }

  instruction(value: Value, args: Value[]): Value | void | Pass {
    const copy = this.rewriter.copy(value, args);
    return copy && this.remember(value, copy);
  }

  phi(phi: Value, copy: Value): Value {
    return this.remember(phi, copy);
  }

  operand(value: Value): Value | Pass {
    const variable = this.latest.get(value);
    return variable && this.unrollings.get(value.block!) !== this.current ? this.builder.get(variable) : PASS;
  }

  private remember(value: Value, copy: Value): Value {
    if (!this.current) return copy;
    const variable = this.latest.get(value) ?? new Variable(value.type, undefined, true);
    this.latest.set(value, variable);
    this.builder.set(variable, copy);
    return copy;
  }
}
