import type { AllocationSnapshot, BlockSnapshot, MemoryHeap, MemoryType } from "../../protocol/memory.ts";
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

/** A `VkBuffer` or a `VkImage`. */
export type Resource = { readonly buffer: bigint } | { readonly image: bigint };

/** All that the allocator knows of Vulkan. */
export interface MemoryDriver {
  readonly heaps: readonly MemoryHeap[];
  readonly types: readonly MemoryType[];
  readonly limits: MemoryLimits;
  /** Memory that is host-visible but not coherent slows every submission down. */
  readonly shunsManagedMemory?: boolean;
  /** An allocation takes time by its size, used or not. */
  readonly allocatesSlowly?: boolean;
  /** `undefined` when the driver has no room. `dedicatedTo` is what will fill the memory. */
  allocate(type: MemoryType, size: number, dedicatedTo?: Resource): DeviceMemory | undefined;
  free(memory: DeviceMemory): void;
  /** By heap, where the driver reports them. */
  budgets(): readonly HeapBudget[] | undefined;
}

export interface BlockRequest {
  readonly type: MemoryType;
  readonly size: number;
  readonly pool: string | undefined;
  readonly algorithm: BlockSnapshot["algorithm"];
  readonly dedicatedTo?: Resource;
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
  readonly image?: AllocationSnapshot["image"];
  readonly alignment: number;
  readonly reason: string;
  /** It is in the host's memory only because the device's was full. */
  readonly isSpilled: boolean;
  /** Defragmentation changes it. */
  place: BlockRange;
}

/** The reason why an allocation failed, as a clause for an error message. */
export interface Refusal {
  readonly refused: string;
  /** Where making the buffers smaller is not the best advice. */
  readonly help?: string;
}
