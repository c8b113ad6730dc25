/** The `VkMemoryPropertyFlags` that a buffer can ask for. */
export const MEMORY_FLAG_BITS = {
  "device-local": 1,
  "host-visible": 2,
  "host-coherent": 4,
  "host-cached": 8,
} as const;

export type MemoryFlag = keyof typeof MEMORY_FLAG_BITS;

const FLAG_NAMES = [
  ...Object.keys(MEMORY_FLAG_BITS),
  "lazily-allocated",
  "protected",
  "device-coherent",
  "device-uncached",
  "rdma-capable",
];

export function memoryFlagNames(flags: number): string[] {
  return FLAG_NAMES.filter((_, bit) => (flags >> bit) & 1);
}

export interface MemoryHeap {
  readonly index: number;
  readonly size: number;
  readonly deviceLocal: boolean;
}

export interface MemoryType {
  readonly index: number;
  readonly heap: number;
  /** `VkMemoryPropertyFlags`. */
  readonly flags: number;
}

/** `auto` suits a buffer that kernels work on and the host sometimes fills or reads. */
export type MemoryUsage = "auto" | "device" | "upload" | "readback";

/** Where a buffer should live. */
export interface Placement {
  readonly usage?: MemoryUsage;
  /** The index of the only memory type to use. */
  readonly type?: number;
  /** A bit for each memory type that may be used. */
  readonly typeMask?: number;
  readonly required?: readonly MemoryFlag[];
  readonly preferred?: readonly MemoryFlag[];
  readonly unwanted?: readonly MemoryFlag[];
  /** A pool's name. One that was not configured is made on first use, with the defaults. */
  readonly pool?: string;
  /** Gives the buffer a `VkDeviceMemory` of its own. */
  readonly dedicated?: boolean;
}

export interface PoolOptions {
  /** `linear` puts each allocation after the last, as a stack or a ring. */
  readonly algorithm?: "tlsf" | "linear";
  readonly usage?: MemoryUsage;
  readonly type?: number;
  /** A fixed size for every block. By default blocks start small and grow. */
  readonly blockSize?: number;
  readonly minBlocks?: number;
  readonly maxBlocks?: number;
}

export interface AllocationSnapshot {
  readonly name: string;
  /** True for Scoria's own buffers (staging, scratch, reports), which are not the experiment's. */
  readonly internal: boolean;
  /** For an optimally tiled image: the buffer that it mirrors, its size and format, and its `VkImageUsageFlags`. */
  readonly image?: { readonly buffer: string; readonly description: string; readonly usage: number };
  readonly offset: number;
  readonly size: number;
  readonly alignment: number;
  /** Why it has this memory type, in a sentence. */
  readonly reason: string;
}

/** One `VkDeviceMemory`. */
export interface BlockSnapshot {
  readonly id: number;
  readonly type: number;
  readonly size: number;
  readonly pool?: string;
  readonly algorithm: "tlsf" | "linear" | "dedicated";
  /** The block's allocations, in order of offset. */
  readonly allocations: readonly AllocationSnapshot[];
}

export function totalSize(items: readonly { readonly size: number }[]): number {
  return items.reduce((total, { size }) => total + size, 0);
}

/** The free ranges of a block, in order. */
export function findGaps({ size, allocations }: BlockSnapshot): { offset: number; size: number }[] {
  let end = 0;
  return [...allocations, { offset: size, size: 0 }].flatMap((next) => {
    const gap = { offset: end, size: next.offset - end };
    end = next.offset + next.size;
    return gap.size > 0 ? [gap] : [];
  });
}

export interface HeapSnapshot extends MemoryHeap {
  readonly budget: number;
  /** The bytes that count against the budget: the driver's figure if it gives one, and otherwise `blockBytes`. */
  readonly usage: number;
  readonly blockBytes: number;
  readonly allocationBytes: number;
}

export interface MemorySnapshot {
  readonly budgetSource: "driver" | "estimate";
  readonly maxBlockCount: number;
  readonly heaps: readonly HeapSnapshot[];
  readonly types: readonly MemoryType[];
  readonly blocks: readonly BlockSnapshot[];
}

export interface DefragmentOptions {
  /** `fast` only empties blocks; `full` also closes the gaps within them. */
  readonly mode?: "fast" | "full";
  /** An allocation larger than this stays where it is. */
  readonly maxBytesPerPass?: number;
  readonly maxMovesPerPass?: number;
}

export interface DefragmentStatistics {
  readonly passes: number;
  /** The total bytes copied. An allocation that is moved twice counts twice. */
  readonly bytesMoved: number;
  readonly allocationsMoved: number;
  readonly bytesFreed: number;
  readonly blocksFreed: number;
}

export interface DefragmentReport extends DefragmentStatistics {
  readonly before: MemorySnapshot;
  readonly after: MemorySnapshot;
}
