import type { Block, BlockRequest, HeapBudget, MemoryDriver, Refusal } from "./block.ts";

/** The share of a heap to use when the driver gives no budget. The rest is left to other programs. */
const ESTIMATED_BUDGET = 0.8;

export function formatSize(bytes: number): string {
  return bytes < 2 ** 20 ? `${bytes} bytes` : `${Number((bytes / 2 ** 20).toFixed(1))} MiB`;
}

/** Takes whole blocks from the driver, within its limits and each heap's budget. */
export class BlockSource {
  readonly blocks = new Set<Block>();
  private readonly heapBytes: number[];
  private nextId = 0;

  constructor(readonly driver: MemoryDriver) {
    this.heapBytes = driver.heaps.map(() => 0);
  }

  budgets(): HeapBudget[] {
    const reported = this.driver.budgets();
    return this.driver.heaps.map(({ index, size }) => {
      const { budget = 0, usage = 0 } = reported?.[index] ?? {};
      // Some drivers report a budget of zero, or of more than the heap.
      return {
        budget: budget > 0 ? Math.min(budget, size) : Math.floor(size * ESTIMATED_BUDGET),
        usage: Math.max(usage, this.heapBytes[index] ?? 0),
      };
    });
  }

  create(request: BlockRequest): Block | Refusal {
    const refused = this.findObstacle(request);
    if (refused) return { refused };
    const { type, size, dedicatedTo } = request;
    const memory = this.driver.allocate(type, size, dedicatedTo);
    if (!memory) return { refused: `the driver has no room in heap ${type.heap}` };
    const block: Block = { ...request, id: this.nextId++, memory, allocations: new Set() };
    this.blocks.add(block);
    this.heapBytes[type.heap] = (this.heapBytes[type.heap] ?? 0) + size;
    return block;
  }

  destroy(block: Block): void {
    this.blocks.delete(block);
    this.heapBytes[block.type.heap] = (this.heapBytes[block.type.heap] ?? 0) - block.size;
    this.driver.free(block.memory);
  }

  private findObstacle({ type, size }: BlockRequest): string | undefined {
    const { maxMemoryAllocationCount, maxMemoryAllocationSize } = this.driver.limits;
    if (size > maxMemoryAllocationSize) {
      return `the largest allocation is ${formatSize(maxMemoryAllocationSize)} (maxMemoryAllocationSize)`;
    }
    if (this.blocks.size >= maxMemoryAllocationCount) {
      return `all ${maxMemoryAllocationCount} allocations are in use (maxMemoryAllocationCount)`;
    }
    const { budget = 0, usage = 0 } = this.budgets()[type.heap] ?? {};
    if (usage + size <= budget) return undefined;
    return `heap ${type.heap} has ${formatSize(Math.max(0, budget - usage))} left of its budget of ${formatSize(budget)}`;
  }
}
