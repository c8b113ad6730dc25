import type { DeviceDescription } from "../../protocol/device.ts";
import {
  memoryFlagNames,
  findGaps,
  totalSize,
  type AllocationSnapshot,
  type BlockSnapshot,
  type MemoryType,
} from "../../protocol/memory.ts";
import type { Allocator } from "./allocator.ts";
import { preferredBlockSize } from "./block-list.ts";
import { takeSnapshot } from "./snapshot.ts";

/** In the order of `VkPhysicalDeviceType`. */
const DEVICE_TYPES = ["other", "integrated", "discrete", "virtual", "cpu"];

function extremes(prefix: string, ranges: readonly { readonly size: number }[]): object {
  if (ranges.length === 0) return {};
  const sorted = ranges.map(({ size }) => size).sort((a, b) => a - b);
  return { [`${prefix}Min`]: sorted[0], [`${prefix}Max`]: sorted.at(-1) };
}

function dumpStatistics(blocks: readonly BlockSnapshot[]): object {
  const used = blocks.flatMap(({ allocations }) => allocations);
  const unused = blocks.flatMap(findGaps);
  return {
    BlockCount: blocks.length,
    BlockBytes: totalSize(blocks),
    AllocationCount: used.length,
    AllocationBytes: totalSize(used),
    UnusedRangeCount: unused.length,
    ...extremes("AllocationSize", used),
    ...extremes("UnusedRangeSize", unused),
  };
}

function dumpPool(
  blocks: readonly BlockSnapshot[],
  type: MemoryType,
  preferredSize: number,
  usage: number,
): object {
  const dumpAllocation = ({ size, name, image }: AllocationSnapshot): object => ({
    Type: image ? "IMAGE_OPTIMAL" : "BUFFER",
    Size: size,
    Usage: image?.usage ?? usage,
    Name: name,
  });
  const dumpBlock = (block: BlockSnapshot): object => {
    const gaps = findGaps(block);
    return {
      MapRefCount: Number(memoryFlagNames(type.flags).includes("host-visible")),
      TotalBytes: block.size,
      UnusedBytes: totalSize(gaps),
      Allocations: block.allocations.length,
      UnusedRanges: gaps.length,
      Suballocations: [
        ...block.allocations.map((allocation) => ({
          Offset: allocation.offset,
          ...dumpAllocation(allocation),
        })),
        ...gaps.map(({ offset, size }) => ({ Offset: offset, Type: "FREE", Size: size })),
      ].sort((a, b) => a.Offset - b.Offset),
    };
  };
  return {
    PreferredBlockSize: preferredSize,
    Blocks: Object.fromEntries(
      blocks
        .filter(({ algorithm }) => algorithm !== "dedicated")
        .map((block) => [block.id, dumpBlock(block)]),
    ),
    DedicatedAllocations: blocks
      .filter(({ algorithm }) => algorithm === "dedicated")
      .flatMap(({ allocations }) => allocations)
      .map(dumpAllocation),
  };
}

/** The allocator's state in Vulkan Memory Allocator's JSON format. `usage` is the buffers' `VkBufferUsageFlags`. */
export function dumpMemory(
  allocator: Allocator,
  device: Pick<DeviceDescription, "name" | "apiVersion" | "type">,
  usage: number,
): string {
  const { heaps, types, blocks } = takeSnapshot(allocator);
  const { maxMemoryAllocationCount, bufferImageGranularity, nonCoherentAtomSize } = allocator.driver.limits;
  const blocksOf = ({ index }: MemoryType): BlockSnapshot[] => blocks.filter(({ type }) => type === index);
  const byType = (some: readonly MemoryType[], dump: (type: MemoryType) => object): object =>
    Object.fromEntries(some.map((type) => [`Type ${type.index}`, dump(type)]));
  const poolNames = (type: MemoryType): string[] => [
    ...new Set(blocksOf(type).flatMap(({ pool }) => pool ?? [])),
  ];
  const pool = (type: MemoryType, name?: string): object => {
    const list = [...allocator.lists].find((each) => each.type === type && each.pool === name);
    const own = blocksOf(type).filter((block) => block.pool === name);
    return dumpPool(own, type, list?.preferredSize ?? preferredBlockSize(allocator.driver, type), usage);
  };
  const heapEntries = heaps.map((heap): [string, object] => {
    const own = types.filter((type) => type.heap === heap.index);
    const entry = {
      Flags: heap.deviceLocal ? ["DEVICE_LOCAL"] : [],
      Size: heap.size,
      Budget: { BudgetBytes: heap.budget, UsageBytes: heap.usage },
      Stats: dumpStatistics(own.flatMap(blocksOf)),
      MemoryPools: byType(own, (type) => ({
        Flags: memoryFlagNames(type.flags).map((flag) => flag.toUpperCase().replaceAll("-", "_")),
        Stats: dumpStatistics(blocksOf(type)),
      })),
    };
    return [`Heap ${heap.index}`, entry];
  });
  const dump = {
    General: {
      API: "Vulkan",
      apiVersion: device.apiVersion,
      GPU: device.name,
      deviceType: DEVICE_TYPES.indexOf(device.type),
      maxMemoryAllocationCount,
      bufferImageGranularity,
      nonCoherentAtomSize,
      memoryHeapCount: heaps.length,
      memoryTypeCount: types.length,
    },
    Total: dumpStatistics(blocks),
    MemoryInfo: Object.fromEntries(heapEntries),
    DefaultPools: byType(types, (type) => pool(type)),
    CustomPools: byType(
      types.filter((type) => poolNames(type).length > 0),
      (type) => poolNames(type).map((name) => ({ Name: name, ...pool(type, name) })),
    ),
  };
  return `${JSON.stringify(dump, undefined, 2)}\n`;
}
