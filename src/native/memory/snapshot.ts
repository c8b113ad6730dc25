import { totalSize, type BlockSnapshot, type MemorySnapshot } from "../../protocol/memory.ts";
import type { Allocator } from "./allocator.ts";
import type { Block } from "./block.ts";

function describeBlock({ id, type, size, pool, algorithm, allocations }: Block): BlockSnapshot {
  const described = [...allocations].map(({ name, internal, image, alignment, reason, place: { range } }) => {
    return {
      name,
      internal,
      ...(image && { image }),
      offset: range.offset,
      size: range.size,
      alignment,
      reason,
    };
  });
  return {
    id,
    type: type.index,
    size,
    pool,
    algorithm,
    allocations: described.sort((a, b) => a.offset - b.offset),
  };
}

/** The allocator's state as plain data. */
export function takeSnapshot({ driver, source }: Allocator): MemorySnapshot {
  const blocks = [...source.blocks].map(describeBlock);
  const budgets = source.budgets();
  return {
    budgetSource: driver.budgets() ? "driver" : "estimate",
    maxBlockCount: driver.limits.maxMemoryAllocationCount,
    heaps: driver.heaps.map((heap) => {
      const { budget = 0, usage = 0 } = budgets[heap.index] ?? {};
      const own = blocks.filter(({ type }) => driver.types[type]?.heap === heap.index);
      const allocationBytes = totalSize(own.flatMap(({ allocations }) => allocations));
      return { ...heap, budget, usage, blockBytes: totalSize(own), allocationBytes };
    }),
    types: driver.types,
    blocks,
  };
}
