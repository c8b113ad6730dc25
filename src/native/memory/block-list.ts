import type { MemoryType, PoolOptions } from "../../protocol/memory.ts";
import { formatSize, type BlockSource } from "./block-source.ts";
import type { Block, MemoryDriver, BlockRange, Refusal } from "./block.ts";
import { LinearAllocator } from "./linear.ts";
import type { RangeAllocator } from "./range.ts";
import { TlsfAllocator } from "./tlsf.ts";

const LARGEST_BLOCK = 256 * 2 ** 20;
const SMALL_HEAP = 2 ** 30;
/** The first block is this fraction of the preferred size, and each new one is twice the largest so far. */
const FIRST_BLOCK_SHARE = 1 / 8;
const SLOW_FIRST_BLOCK_SHARE = 1 / 512;

export function preferredBlockSize(driver: MemoryDriver, type: MemoryType): number {
  const heapSize = driver.heaps[type.heap]?.size ?? 0;
  return Math.min(
    heapSize <= SMALL_HEAP ? Math.ceil(heapSize / 8) : LARGEST_BLOCK,
    driver.limits.maxMemoryAllocationSize,
  );
}

/** The shared blocks of one memory type in one pool. */
export class BlockList {
  /** Oldest first. Trying them in that order lets the newest drain. */
  readonly blocks = new Map<Block, RangeAllocator>();
  readonly preferredSize: number;

  constructor(
    private readonly source: BlockSource,
    readonly type: MemoryType,
    readonly pool: string | undefined,
    private readonly options: PoolOptions,
  ) {
    this.preferredSize = options.blockSize ?? preferredBlockSize(source.driver, type);
  }

  allocate(size: number, alignment: number): BlockRange | Refusal {
    const { blockSize = Infinity, minBlocks = 0 } = this.options;
    if (size > blockSize)
      return {
        refused: `the blocks of pool "${this.pool}" hold ${formatSize(blockSize)}`,
        help: 'raise its "blockSize"',
      };
    for (;;) {
      if (this.blocks.size >= minBlocks) {
        for (const [block, ranges] of this.blocks) {
          const ticket = ranges.allocate(size, alignment);
          if (ticket !== undefined)
            return { block, ticket, range: { offset: ranges.offsetOf(ticket), size } };
        }
      }
      const refusal = this.grow(size);
      if (refusal) return refusal;
    }
  }

  free({ block, ticket }: BlockRange): void {
    if (ticket !== undefined) this.blocks.get(block)?.free(ticket);
  }

  /** Gives back the empty blocks, but for the pool's minimum and `spare` of them. Returns those given back. */
  trim(spare: number): Block[] {
    const empty = [...this.blocks.keys()].filter(({ allocations }) => allocations.size === 0);
    // The largest would be the slowest to get back.
    if (this.source.driver.allocatesSlowly) empty.sort((a, b) => b.size - a.size);
    const surplus = empty
      .slice(spare)
      .slice(0, Math.max(0, this.blocks.size - (this.options.minBlocks ?? 0)));
    for (const block of surplus) {
      this.blocks.delete(block);
      this.source.destroy(block);
    }
    return surplus;
  }

  private grow(needed: number): Refusal | undefined {
    const { algorithm = "tlsf", blockSize, maxBlocks = Infinity } = this.options;
    if (this.blocks.size >= maxBlocks)
      return {
        refused: `pool "${this.pool}" is full at its maxBlocks of ${maxBlocks}`,
        help: 'raise its "maxBlocks" or "blockSize"',
      };
    const smallest = blockSize ?? needed;
    for (
      let size = blockSize ?? this.nextBlockSize(needed);
      ;
      size = Math.max(smallest, Math.ceil(size / 2))
    ) {
      const block = this.source.create({ type: this.type, size, pool: this.pool, algorithm });
      if (!("refused" in block)) {
        this.blocks.set(block, algorithm === "linear" ? new LinearAllocator(size) : new TlsfAllocator(size));
        return undefined;
      }
      if (size === smallest) return block;
    }
  }

  private nextBlockSize(needed: number): number {
    const largest = Math.max(needed, ...[...this.blocks.keys()].map(({ size }) => size));
    const share = this.source.driver.allocatesSlowly ? SLOW_FIRST_BLOCK_SHARE : FIRST_BLOCK_SHARE;
    let size = Math.ceil(this.preferredSize * share);
    while (size < largest * 2 && size < this.preferredSize) size *= 2;
    return Math.max(needed, Math.min(size, this.preferredSize));
  }
}
