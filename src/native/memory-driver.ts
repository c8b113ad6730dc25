import { isOutOfMemory } from "../protocol/device.ts";
import { MEMORY_FLAG_BITS, type MemoryHeap, type MemoryType } from "../protocol/memory.ts";
import type { Device } from "./device.ts";
import type { DriverIdentity } from "./drivers.ts";
import { MEMORY_BUDGET } from "./features.ts";
import { chain, createHandle, structure, type Pointer } from "./ffi.ts";
import type { DeviceMemory, HeapBudget, MemoryDriver, MemoryLimits, Resource } from "./memory/block.ts";
import { hasFlag } from "./memory/type-choice.ts";
import { VK } from "./vulkan.generated.ts";

/** Forces the code paths that other kinds of device need, so that they can be tested on any device. */
export interface ForcedPaths {
  /** Reach users' buffers only through staging copies, as on a discrete GPU. */
  readonly staging?: boolean;
  /** Treat all memory as non-coherent, as on a mobile GPU. */
  readonly flushing?: boolean;
  /** Follow the rules for another driver, as in `drivers.ts`. */
  readonly posingAs?: Partial<DriverIdentity>;
}

/** The allocator's view of a real device. */
export class VulkanMemoryDriver implements MemoryDriver {
  readonly heaps: readonly MemoryHeap[];
  readonly types: readonly MemoryType[];
  readonly limits: MemoryLimits;
  readonly shunsManagedMemory: boolean | undefined;
  readonly allocatesSlowly: boolean | undefined;

  constructor(
    private readonly device: Device,
    forced: ForcedPaths,
  ) {
    const hidden = forced.flushing ? MEMORY_FLAG_BITS["host-coherent"] : 0;
    this.shunsManagedMemory = device.traits.shunsManagedMemory;
    this.allocatesSlowly = device.traits.allocatesSlowly;
    this.heaps = device.description.memoryHeaps;
    this.types = device.description.memoryTypes.map((type) => ({ ...type, flags: type.flags & ~hidden }));
    this.limits = {
      bufferImageGranularity: device.limit("bufferImageGranularity"),
      nonCoherentAtomSize: device.limit("nonCoherentAtomSize"),
      maxMemoryAllocationCount: device.limit("maxMemoryAllocationCount"),
      maxMemoryAllocationSize: device.limit("maxMemoryAllocationSize"),
    };
  }

  allocate(type: MemoryType, size: number, dedicatedTo?: Resource): DeviceMemory | undefined {
    const { vk, handle: device, enabledFeatures } = this.device;
    let pNext: Pointer = null;
    if (dedicatedTo) pNext = chain("VkMemoryDedicatedAllocateInfo", dedicatedTo);
    if (enabledFeatures.has("bufferDeviceAddress"))
      pNext = chain("VkMemoryAllocateFlagsInfo", { pNext, flags: VK.MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT });
    const info = structure("VkMemoryAllocateInfo", {
      pNext,
      allocationSize: size,
      memoryTypeIndex: type.index,
    });
    let handle: bigint | undefined;
    try {
      const memory = (handle = createHandle((output) => vk.vkAllocateMemory(device, info, null, output)));
      const isVisible = hasFlag(type, "host-visible");
      return {
        handle,
        mapped: isVisible
          ? createHandle((output) => vk.vkMapMemory(device, memory, 0, size, 0, output))
          : undefined,
      };
    } catch (error) {
      if (handle) vk.vkFreeMemory(device, handle, null);
      if (isOutOfMemory(error)) return undefined;
      throw error;
    }
  }

  free({ handle }: DeviceMemory): void {
    this.device.vk.vkFreeMemory(this.device.handle, handle, null);
  }

  budgets(): HeapBudget[] | undefined {
    const { physical } = this.device;
    if (!physical.extensions.includes(MEMORY_BUDGET)) return undefined;
    const { heapBudget, heapUsage } = physical.memoryBudget();
    return this.heaps.map(({ index }) => ({
      budget: Number(heapBudget[index]),
      usage: Number(heapUsage[index]),
    }));
  }
}
