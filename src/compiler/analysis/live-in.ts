import { findLiveValues } from "../ir/liveness.ts";
import type { Block, IrFunction, Value } from "../ir/value.ts";

/**
 * By a block's order, the values from other blocks that are still needed when it starts. `standsFor` lets one
 * value be treated as another, so that a use of the first keeps the second alive.
 */
export function findLiveIn(
  code: IrFunction,
  standsFor: (value: Value) => Value = (value) => value,
): Set<Value>[] {
  const live = findLiveValues(code);
  const liveIn = code.blocks.map(() => new Set<Value>());
  const use = (operand: Value, user: Block): void => {
    const value = standsFor(operand);
    if (!value.block) return;
    const work = [user];
    for (let block = work.pop(); block; block = work.pop()) {
      if (block === value.block || liveIn[block.order]!.has(value)) continue;
      liveIn[block.order]!.add(value);
      for (const predecessor of block.predecessors) work.push(predecessor);
    }
  };
  for (const block of code.blocks) {
    // A phi's operand is used at the end of the predecessor that it comes from.
    for (const { id, args } of block.phis)
      if (live[id]) args.forEach((operand, index) => use(operand, block.predecessors[index]!));
    for (const { id, args } of block.body) if (live[id]) for (const operand of args) use(operand, block);
    if (block.condition) use(block.condition, block);
  }
  return liveIn;
}
