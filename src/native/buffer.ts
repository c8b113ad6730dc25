import { alignUp } from "../common/align-up.ts";
import { checkBufferSize } from "../protocol/device.ts";
import type { Placement } from "../protocol/memory.ts";
import type { TexelFormat } from "../protocol/resources.ts";
import type { Device } from "./device.ts";
import { createHandle, structure, type Input } from "./ffi.ts";
import { vulkanFormat } from "./formats.ts";
import { copyMemory } from "./host-memory.ts";
import { readRequirements, type Requirements } from "./memory-requirements.ts";
import type { Allocator } from "./memory/allocator.ts";
import type { Allocation, BlockRange } from "./memory/block.ts";
import { coverWithAtoms } from "./memory/range.ts";
import { hasFlag } from "./memory/type-choice.ts";
import { VK } from "./vulkan.generated.ts";

export interface BufferOptions {
  readonly name: string;
  readonly byteLength: number;
  readonly placement?: Placement;
  /** True for a buffer of Scoria's own. */
  readonly internal?: boolean;
}

/** A `VkBuffer`. */
export interface BufferHandle {
  readonly handle: bigint;
  /** Unique for the life of the process, whereas Vulkan may reuse a handle. */
  readonly id: number;
}

export interface BufferRange {
  readonly buffer: DeviceBuffer;
  readonly offset: number;
  readonly size: number;
}

/** Every buffer has the same usage, so any can be bound in any way. */
export function bufferUsage(device: Device): number {
  const addressable = device.enabledFeatures.has("bufferDeviceAddress")
    ? VK.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
    : 0;
  return (
    addressable |
    VK.BUFFER_USAGE_STORAGE_BUFFER_BIT |
    VK.BUFFER_USAGE_UNIFORM_BUFFER_BIT |
    VK.BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT |
    VK.BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
    VK.BUFFER_USAGE_TRANSFER_SRC_BIT |
    VK.BUFFER_USAGE_TRANSFER_DST_BIT
  );
}

let nextId = 0;

/** A `VkBuffer` and its memory. */
export class DeviceBuffer implements BufferHandle {
  id: number = nextId++;
  handle: bigint;
  /** Whole words, and at least one, since that is what shaders and fills work on. */
  readonly size: number;
  readonly allocation: Allocation;
  /** Defragmentation leaves it where it is, because its address may be stored somewhere. */
  isPinned = false;
  private readonly views = new Map<string, bigint>();

  constructor(
    private readonly device: Device,
    private readonly allocator: Allocator,
    { name, byteLength, placement, internal }: BufferOptions,
  ) {
    this.size = Math.max(4, alignUp(byteLength, 4));
    checkBufferSize(device.description, name, this.size);
    this.handle = this.createUnbound();
    let allocation: Allocation | undefined;
    try {
      allocation = allocator.allocate({
        name,
        placement,
        internal,
        resource: { buffer: this.handle },
        ...this.requirements(this.handle),
      });
      this.bind(this.handle, allocation.place);
    } catch (error) {
      device.vk.vkDestroyBuffer(device.handle, this.handle, null);
      if (allocation) allocator.free(allocation);
      throw error;
    }
    this.allocation = allocation;
  }

  get whole(): BufferRange {
    return { buffer: this, offset: 0, size: this.size };
  }

  /** Its address in shaders. The device must have `bufferDeviceAddress`. */
  get address(): bigint {
    const { vk, handle } = this.device;
    return BigInt(
      vk.vkGetBufferDeviceAddress(handle, structure("VkBufferDeviceAddressInfo", { buffer: this.handle })),
    );
  }

  /** A `VkBufferView` of its first `count` texels. It lasts until the buffer moves. */
  viewAs(format: TexelFormat, count: number): bigint {
    const key = `${format.name} ${count}`;
    if (!this.views.has(key)) {
      const { vk, handle } = this.device;
      const info = structure("VkBufferViewCreateInfo", {
        buffer: this.handle,
        format: vulkanFormat(format),
        range: count * format.bytes,
      });
      this.views.set(
        key,
        createHandle((output) => vk.vkCreateBufferView(handle, info, null, output)),
      );
    }
    return this.views.get(key)!;
  }

  /** Copies into host-visible memory that the device is not using. */
  writeMapped(offset: number, bytes: Uint8Array): void {
    const { vk, handle } = this.device;
    const atoms = this.atomsToSynchronize(offset, bytes.length);
    // A flush writes whole `nonCoherentAtomSize` units, so stale bytes at the edges would overwrite the
    // device's writes.
    if (atoms && atoms.size !== bytes.length) vk.vkInvalidateMappedMemoryRanges(handle, 1, [atoms]);
    copyMemory(this.mappedAddress(offset, bytes.length), bytes, bytes.length);
    if (atoms) vk.vkFlushMappedMemoryRanges(handle, 1, [atoms]);
  }

  /** Copies out of host-visible memory that the device has finished writing. */
  readMapped(offset: number, target: Uint8Array): void {
    const atoms = this.atomsToSynchronize(offset, target.length);
    if (atoms) this.device.vk.vkInvalidateMappedMemoryRanges(this.device.handle, 1, [atoms]);
    copyMemory(target, this.mappedAddress(offset, target.length), target.length);
  }

  /** A second `VkBuffer` like this one at `place`, for defragmentation to copy into and then `adopt`. */
  createTwin(place: BlockRange): BufferHandle {
    const twin = this.createUnbound();
    try {
      this.requirements(twin);
      this.bind(twin, place);
    } catch (error) {
      this.device.vk.vkDestroyBuffer(this.device.handle, twin, null);
      throw error;
    }
    return { handle: twin, id: nextId++ };
  }

  adopt(twin: BufferHandle): void {
    this.destroyHandles();
    this.handle = twin.handle;
    this.id = twin.id;
  }

  /** Leaves the memory allocated. */
  destroyHandles(): void {
    const { vk, handle } = this.device;
    for (const view of this.views.values()) vk.vkDestroyBufferView(handle, view, null);
    this.views.clear();
    vk.vkDestroyBuffer(handle, this.handle, null);
  }

  destroy(): void {
    this.destroyHandles();
    this.allocator.free(this.allocation);
  }

  private createUnbound(): bigint {
    const info = structure("VkBufferCreateInfo", { size: this.size, usage: bufferUsage(this.device) });
    return createHandle((output) => this.device.vk.vkCreateBuffer(this.device.handle, info, null, output));
  }

  private requirements(buffer: bigint): Requirements {
    const { vk, handle } = this.device;
    const info = structure("VkBufferMemoryRequirementsInfo2", { buffer });
    return readRequirements((output) => vk.vkGetBufferMemoryRequirements2(handle, info, output));
  }

  private bind(buffer: bigint, { block, range }: BlockRange): void {
    this.device.vk.vkBindBufferMemory(this.device.handle, buffer, block.memory.handle, range.offset);
  }

  private mappedAddress(offset: number, length: number): bigint {
    const { block, range } = this.allocation.place;
    if (block.memory.mapped === undefined || !(offset >= 0 && offset + length <= this.size)) {
      throw new RangeError(
        `Bytes ${offset} to ${offset + length} of "${this.allocation.name}" are not mapped`,
      );
    }
    return block.memory.mapped + BigInt(range.offset + offset);
  }

  private atomsToSynchronize(offset: number, size: number): Input<"VkMappedMemoryRange"> | undefined {
    const { block, range } = this.allocation.place;
    if (hasFlag(block.type, "host-coherent")) return undefined;
    const atoms = coverWithAtoms(
      { offset: range.offset + offset, size },
      this.allocator.driver.limits.nonCoherentAtomSize,
      block.size,
    );
    return structure("VkMappedMemoryRange", { memory: block.memory.handle, ...atoms });
  }
}
