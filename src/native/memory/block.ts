import type { BlockSnapshot, MemoryHeap, MemoryType } from "../../protocol/memory.ts";
import type { Range } from "./range.ts";

/** A `VkDeviceMemory`. Host-visible memory stays mapped for as long as it lives. */
export interface DeviceMemory {
  readonly handle: bigint;
  readonly mapped: bigint | undefined;
}

export interface HeapBudget {
  readonly budget: number;
  readonly usage: number;
}

export interface MemoryLimits {
  readonly bufferImageGranularity: number;
  readonly nonCoherentAtomSize: number;
  readonly maxMemoryAllocationCount: number;
  readonly maxMemoryAllocationSize: number;
}

/** All that the allocator knows of Vulkan. */
export interface MemoryDriver {
  readonly heaps: readonly MemoryHeap[];
  readonly types: readonly MemoryType[];
  readonly limits: MemoryLimits;
  /** `undefined` when the driver has no room. `dedicatedTo` is the buffer that will fill the memory. */
  allocate(type: MemoryType, size: number, dedicatedTo?: bigint): DeviceMemory | undefined;
  free(memory: DeviceMemory): void;
  /** By heap, where the driver reports them. */
  budgets(): readonly HeapBudget[] | undefined;
}

export interface BlockRequest {
  readonly type: MemoryType;
  readonly size: number;
  readonly pool: string | undefined;
  readonly algorithm: BlockSnapshot["algorithm"];
  readonly dedicatedTo?: bigint;
}

export interface Block extends BlockRequest {
  readonly id: number;
  readonly memory: DeviceMemory;
  readonly allocations: Set<Allocation>;
}

export interface BlockRange {
  readonly block: Block;
  readonly range: Range;
  /** From the block's `RangeAllocator`. Dedicated memory has none. */
  readonly ticket?: number;
}

export interface Allocation {
  readonly name: string;
  readonly internal: boolean;
  readonly alignment: number;
  readonly reason: string;
  /** Defragmentation changes it. */
  place: BlockRange;
}

/** The reason why an allocation failed, as a clause for an error message. */
export interface Refusal {
  readonly refused: string;
  /** Where making the buffers smaller is not the best advice. */
  readonly help?: string;
}
