import { isPure } from "../ir/operations.ts";
import { isImmutable } from "../ir/subjects.ts";
import type { Block, IrFunction, Value } from "../ir/value.ts";

/** A branch whose condition can differ within a workgroup, and the block where all its paths meet again. */
export interface DivergentBranch {
  readonly block: Block;
  readonly meeting: Block | undefined;
}

/** Finds those branches, and the blocks between each and its meeting, which only part of a workgroup may run. */
export function findDivergence(code: IrFunction): { branches: DivergentBranch[]; divergent: Set<Block> } {
  const meetings = findPostDominators(code);
  const [divergent, merging, seen] = [new Set<Block>(), new Set<Block | undefined>(), new Set<Block>()];
  const varying = new Set<Value>();
  const varies = (value: Value): boolean =>
    (value.op === "phi" ? merging.has(value.block) : differsByItself(value)) ||
    value.args.some((operand) => varying.has(operand));

  for (let known = -1; known < varying.size + seen.size;) {
    known = varying.size + seen.size;
    for (const block of code.blocks) {
      for (const value of [...block.phis, ...block.body]) if (varies(value)) varying.add(value);
      if (seen.has(block) || !block.condition || !varying.has(block.condition)) continue;
      seen.add(block);
      const reached = new Set(block.successors);
      for (const each of reached) {
        merging.add(each);
        if (each === meetings[block.order]) continue;
        divergent.add(each);
        for (const successor of each.successors) reached.add(successor);
      }
    }
  }
  return { branches: [...seen].map((block) => ({ block, meeting: meetings[block.order] })), divergent };
}

/** Whether invocations can get different results from the same operands. */
function differsByItself(value: Value): boolean {
  if (value.op === "read") return !isImmutable(value.subject);
  if (value.op !== "input") return !isPure(value.op) && value.op !== "length";
  const input = value.subject;
  if (input.kind !== "builtin") return input.kind === "scratch-slot";
  return !input.isOfDevice && input.variable.includes("Invocation");
}

/**
 * By a block's order, the nearest block that every path from it to an end goes through. This is Cooper, Harvey and
 * Kennedy's "A Simple, Fast Dominance Algorithm" (2001) on the reversed graph, with all the ends as one root.
 */
function findPostDominators({ blocks }: IrFunction): (Block | undefined)[] {
  const root = blocks.length;
  const ranks = new Map<number, number>();
  const visited = new Set<Block>();
  const path = [{ node: root, ahead: blocks.filter(({ successors }) => successors.length === 0) }];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const block = top.ahead.pop();
    if (!block) ranks.set(path.pop()!.node, ranks.size);
    else if (!visited.has(block)) path.push({ node: block.order, ahead: [...block.predecessors] });
    if (block) visited.add(block);
  }

  const parents = new Map([[root, root]]);
  const meet = (left: number, right: number): number => {
    while (left !== right) {
      if (ranks.get(left)! < ranks.get(right)!) left = parents.get(left)!;
      else right = parents.get(right)!;
    }
    return left;
  };
  const nodes = [...ranks.keys()].reverse().slice(1);
  for (let changed = true; changed;) {
    changed = false;
    for (const node of nodes) {
      const after = blocks[node]!.successors.map(({ order }) => order);
      const parent = after.length === 0 ? root : after.filter((each) => parents.has(each)).reduce(meet);
      changed ||= parents.get(node) !== parent;
      parents.set(node, parent);
    }
  }
  return blocks.map(({ order }) => blocks[parents.get(order) ?? root]);
}
