import type {
  DeviceMemory,
  HeapBudget,
  MemoryDriver,
  MemoryLimits,
} from "../../../src/native/memory/block.ts";
import type { MemoryType } from "../../../src/protocol/memory.ts";

export const MIB = 2 ** 20;
export const GIB = 2 ** 30;
const [LOCAL, VISIBLE, COHERENT, CACHED, LAZY, PROTECTED, AMD_COHERENT] = [1, 2, 4, 8, 16, 32, 64 | 128];
const MAPPED = VISIBLE | COHERENT;

function layout(heaps: [size: number, deviceLocal: boolean][], types: [heap: number, flags: number][]) {
  return {
    heaps: heaps.map(([size, deviceLocal], index) => ({ index, size, deviceLocal })),
    types: types.map(([heap, flags], index) => ({ index, heap, flags })),
  };
}

/** The shapes of memory that each class of device has. They were not read from real ones. */
export const LAYOUTS = {
  discrete: layout(
    [
      [8 * GIB, true],
      [16 * GIB, false],
      [256 * MIB, true],
    ],
    [
      [1, 0],
      [0, LOCAL],
      [1, MAPPED],
      [1, MAPPED | CACHED],
      [2, LOCAL | MAPPED],
    ],
  ),
  resizableBar: layout(
    [
      [16 * GIB, false],
      [8 * GIB, true],
    ],
    [
      [1, LOCAL | AMD_COHERENT],
      [1, LOCAL | MAPPED],
      [1, LOCAL],
      [0, MAPPED],
      [0, MAPPED | CACHED],
    ],
  ),
  integrated: layout(
    [[8 * GIB, true]],
    [
      [0, LOCAL],
      [0, LOCAL | MAPPED],
      [0, LOCAL | MAPPED | CACHED],
    ],
  ),
  apple: layout(
    [[16 * GIB, true]],
    [
      [0, LOCAL],
      [0, LOCAL | MAPPED | CACHED],
      [0, LOCAL | LAZY],
    ],
  ),
  mobile: layout(
    [[GIB, true]],
    [
      [0, LOCAL | PROTECTED],
      [0, LOCAL | MAPPED],
      [0, LOCAL | VISIBLE | CACHED],
      [0, LOCAL | LAZY],
    ],
  ),
};

/** A driver that keeps count, and objects to anything that Vulkan forbids. */
export class DescribedDriver implements MemoryDriver {
  readonly heaps;
  readonly types;
  readonly limits: MemoryLimits;
  readonly live = new Map<bigint, { type: MemoryType; size: number; dedicatedTo?: object }>();
  reported: HeapBudget[] | undefined;
  /** The driver fails anything larger. */
  largestAvailable = Infinity;
  private nextHandle = 1n;

  constructor({ heaps, types }: (typeof LAYOUTS)["discrete"], limits: Partial<MemoryLimits> = {}) {
    [this.heaps, this.types] = [heaps, types];
    this.limits = {
      bufferImageGranularity: 1024,
      nonCoherentAtomSize: 64,
      maxMemoryAllocationCount: 4096,
      maxMemoryAllocationSize: 4 * GIB,
      ...limits,
    };
  }

  allocate(type: MemoryType, size: number, dedicatedTo?: object): DeviceMemory | undefined {
    if (this.live.size >= this.limits.maxMemoryAllocationCount) throw new Error("too many allocations");
    if (!Number.isInteger(size) || size <= 0 || size > this.limits.maxMemoryAllocationSize)
      throw new Error(`bad size ${size}`);
    if (size > this.largestAvailable) return undefined;
    this.live.set(this.nextHandle, { type, size, dedicatedTo });
    return { handle: this.nextHandle++, mapped: undefined };
  }

  free({ handle }: DeviceMemory) {
    if (!this.live.delete(handle)) throw new Error("freed twice");
  }

  budgets() {
    return this.reported;
  }
}
