import { findDivergence } from "../analysis/divergence.ts";
import { LoopForest } from "../analysis/loops.ts";
import { isUniform } from "../analysis/uniformity.ts";
import type { Builder } from "../ir/builder.ts";
import { dominates } from "../ir/dominance.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { isPure, type Operation } from "../ir/operations.ts";
import { PASS, rewrite, type Rewriter } from "../ir/rewrite.ts";
import { isVector, type Block, type IrFunction, type Value } from "../ir/value.ts";

/** The instructions that are worth running to save a branch. A GPU runs both arms of a divergent one anyway. */
const FOR_A_UNIFORM_BRANCH = 3;
const FOR_A_DIVERGENT_BRANCH = 8;
const MOST_BLOCKS = 40;
/** A larger kernel is not searched for divergence, which takes time that grows faster than its size. */
const LARGEST_SEARCHED = 6000;
const COSTLY: ReadonlySet<Operation> = new Set(["div_u", "div_s", "rem_u", "fdiv", "sqrt", "math"] as const);

/**
 * If-conversion: merges a branch and the cheap, pure blocks after it into one block, with selects for their phis and
 * one test for what is left. That covers `if` and `else`, `&&` and `||`, a run of `break`s and a small `switch`.
 */
export function flattenBranches(code: IrFunction): IrFunction {
  const finder = new CheapBlocks(code);
  const merges = new Map<Block, Block[]>();
  const absorbed = new Set<Block>();
  for (const block of code.blocks) {
    const blocks = block.condition && !absorbed.has(block) ? finder.after(block) : [];
    if (blocks.length > 0) merges.set(block, [block, ...blocks]);
    for (const each of blocks) absorbed.add(each);
  }
  if (merges.size === 0) return code;
  return rewrite(code, (rewriter) => ({
    exit: (block) => (merges.has(block) ? new Merger(rewriter, merges.get(block)!).build() : PASS),
  }));
}

class CheapBlocks {
  private readonly live: Uint8Array;
  private readonly forest: LoopForest;
  private divergent: ReadonlySet<Block> | undefined;

  constructor(private readonly code: IrFunction) {
    this.live = findLiveValues(code);
    this.forest = new LoopForest(code);
  }

  /** The most blocks that can merge with `first` so that at most two ways lead out, and fewer branches than before. */
  after(first: Block): Block[] {
    const taken = new Set([first]);
    let [best, targets] = [1, new Set(first.successors)];
    let [branches, allowance] = [first.successors.length - 1, this.allowanceOf(first)];
    let [cost, longest, costPastExit] = [0, 0, 0];
    const loop = this.forest.loopOf(first);
    const leaves = (to: Block): boolean => !this.forest.contains(loop, to);
    while (targets.size > 1 && taken.size < MOST_BLOCKS) {
      const [next] = [...targets]
        .filter((to) => this.canFollow(to, taken, first))
        .sort((a, b) => a.order - b.order);
      if (!next) break;
      // Work that moves above a loop's exit runs once more, and what it replaces has to be kept for after the loop.
      const isPastExit = [...taken].some(({ successors }) => successors.some(leaves));
      if (isPastExit) costPastExit += this.costOf(next);
      if (costPastExit > FOR_A_UNIFORM_BRANCH || (isPastExit && isCounted(next))) break;
      taken.add(next);
      targets = new Set([...targets, ...next.successors]);
      targets.delete(next);
      branches += next.successors.length - 1;
      allowance += this.allowanceOf(next);
      cost += this.costOf(next);
      longest = Math.max(longest, this.costOf(next));
      const isCheap = cost <= 2 * allowance && longest <= this.limitOf(first);
      const hasVectors = [...targets].some(({ phis }) => phis.some(({ type }) => isVector(type)));
      const joinsExits = !isPastExit || leaves(next) || next.successors.some(leaves);
      if (targets.size <= Math.min(2, branches) && isCheap && joinsExits && !hasVectors) best = taken.size;
    }
    return [...taken].slice(1, best);
  }

  private canFollow(block: Block, taken: ReadonlySet<Block>, first: Block): boolean {
    const { predecessors, successors, isLoopHeader, phis, body } = block;
    if (isLoopHeader || successors.length === 0 || !predecessors.every((from) => taken.has(from)))
      return false;
    const work = [...phis, ...body].filter(({ id }) => this.live[id]);
    // What follows a loop must not move into it.
    if (this.forest.loopOf(block) !== this.forest.loopOf(first)) return work.length === 0 && !block.condition;
    const isCheap = ({ op, type }: Value): boolean =>
      op === "phi" ? !isVector(type) : isPure(op) && !COSTLY.has(op);
    return work.every(isCheap) && this.costOf(block) <= FOR_A_DIVERGENT_BRANCH;
  }

  private costOf({ body }: Block): number {
    return body.filter(({ id, op }) => this.live[id] && op !== "bitcast").length;
  }

  /** A uniform switch runs only one of its arms, so it is worth nothing to remove. */
  private allowanceOf(block: Block): number {
    if (block.cases && this.limitOf(block) === FOR_A_UNIFORM_BRANCH) return -Infinity;
    return block.condition ? this.limitOf(block) * Math.ceil((block.successors.length - 1) / 2) : 0;
  }

  private limitOf(block: Block): number {
    const { code } = this;
    this.divergent ??= new Set(
      code.valueCount > LARGEST_SEARCHED ? [] : findDivergence(code).branches.map((each) => each.block),
    );
    return this.divergent.has(block) ? FOR_A_DIVERGENT_BRANCH : FOR_A_UNIFORM_BRANCH;
  }
}

/** Whether the block tests a count that a subgroup shares, which is cheapest as a branch of its own. */
function isCounted({ condition }: Block): boolean {
  return condition !== undefined && isUniform(condition, ({ block }) => block!.isLoopHeader);
}

/** Builds all but the first of some blocks, and one exit for them all. */
class Merger {
  private readonly builder: Builder;
  /** Whether control would have reached each block. */
  private readonly reached: Map<Block, Value> = new Map();

  constructor(
    private readonly rewriter: Rewriter,
    private readonly blocks: readonly Block[],
  ) {
    this.builder = rewriter.builder;
  }

  build(): void {
    const { builder, rewriter, blocks, reached } = this;
    reached.set(blocks[0]!, builder.bool(true));
    for (const block of blocks.slice(1)) {
      this.setPhis(block);
      reached.set(block, this.isCertain(block) ? builder.bool(true) : this.arrives(block));
      rewriter.copyPhis(block);
      rewriter.copyBody(block);
    }
    const targets = [...new Set(blocks.flatMap(({ successors }) => successors))]
      .filter((to) => !blocks.includes(to, 1))
      .sort((a, b) => this.sourcesOf(a).length - this.sourcesOf(b).length);
    const condition = targets.length > 1 ? this.arrives(targets[0]!) : builder.bool(true);
    for (const target of targets) this.setPhis(target);
    builder.branch(condition, rewriter.copies[targets[0]!.order]!, rewriter.copies[targets.at(-1)!.order]!);
  }

  /** Whether every edge from the blocks before `block` leads to one of them, or to it. */
  private isCertain(block: Block): boolean {
    const earlier = this.blocks.slice(0, this.blocks.indexOf(block));
    return earlier.every(({ successors }) =>
      successors.every((to) => to === block || earlier.includes(to, 1)),
    );
  }

  private sourcesOf(to: Block): Block[] {
    return this.blocks.filter(({ successors }) => successors.includes(to));
  }

  private arrives(to: Block, sources: readonly Block[] = this.sourcesOf(to)): Value {
    const { builder, rewriter, reached } = this;
    const takes = (from: Block): Value =>
      builder.leadsTo(from, from.condition && rewriter.mapped(from.condition), to);
    return builder.anyOf(sources.map((from) => builder.op("and", reached.get(from)!, takes(from))));
  }

  /** The value that most edges bring needs no test. */
  private setPhis(to: Block): void {
    const { builder, rewriter } = this;
    for (const phi of to.phis.filter(({ id }) => rewriter.live[id])) {
      const bringing = new Map<Value, Block[]>();
      for (const from of this.sourcesOf(to)) {
        const value = rewriter.mapped(phi.args[to.predecessors.indexOf(from)]!);
        bringing.set(value, [...(bringing.get(value) ?? []), from]);
      }
      const choices = [...bringing].map(([value, sources]) => ({ value, ...this.testFor(to, sources) }));
      const [usual, ...others] = choices.sort((a, b) => b.terms - a.terms);
      rewriter.setPhi(
        phi,
        others.reduce((rest, { value, test }) => builder.select(test(), value, rest), usual!.value),
      );
    }
  }

  /** Tells the edges from `sources` from the others that lead to `to`. Often they are just those after some block. */
  private testFor(to: Block, sources: readonly Block[]): { terms: number; test: () => Value } {
    const all = this.sourcesOf(to);
    const root = this.blocks.find(
      (block) =>
        block !== this.blocks[0] && all.every((from) => dominates(block, from) === sources.includes(from)),
    );
    const isClosed = root && all.every((from) => sources.includes(from) || !this.canReach(root, from));
    if (isClosed) return { terms: 0, test: () => this.reached.get(root)! };
    return { terms: sources.length, test: () => this.arrives(to, sources) };
  }

  private canReach(start: Block, end: Block): boolean {
    const seen = new Set([start]);
    for (const { successors } of seen)
      for (const next of successors) if (this.blocks.includes(next, 1)) seen.add(next);
    return seen.has(end);
  }
}
