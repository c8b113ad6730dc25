import type { CommandAllocator, CommandBufferUse } from "./command-allocator.ts";
import { DESCRIPTOR_TYPES, type DescriptorSlot } from "./descriptor-allocator.ts";
import type { Device } from "./device.ts";
import { encoded, structure, type Input } from "./ffi.ts";
import { recordImageCopy, RESTING_LAYOUT } from "./image-copy.ts";
import {
  keyOfDescriptors,
  type Descriptor,
  type DispatchOperation,
  type SingleOperation,
} from "./operations.ts";
import type { Submission } from "./queue.ts";
import type { Lease } from "./recycler.ts";
import { VK } from "./vulkan.generated.ts";

const DEVICE_STAGES = VK.PIPELINE_STAGE_COMPUTE_SHADER_BIT | VK.PIPELINE_STAGE_TRANSFER_BIT;
const DEVICE_WRITES = VK.ACCESS_SHADER_WRITE_BIT | VK.ACCESS_TRANSFER_WRITE_BIT;
const DEVICE_READS = VK.ACCESS_SHADER_READ_BIT | VK.ACCESS_UNIFORM_READ_BIT | VK.ACCESS_TRANSFER_READ_BIT;
const HOST_ACCESS = VK.ACCESS_HOST_READ_BIT | VK.ACCESS_HOST_WRITE_BIT;

interface Barrier {
  readonly stages: number;
  readonly memory: ArrayLike<Input<"VkMemoryBarrier">>;
}

/** Makes all of the device's writes so far visible to `access` in `stages`. */
function barrierBefore(stages: number, access: number): Barrier {
  return {
    stages,
    memory: encoded("VkMemoryBarrier", { srcAccessMask: DEVICE_WRITES, dstAccessMask: access }),
  };
}

const BEFORE_DEVICE = barrierBefore(DEVICE_STAGES, DEVICE_READS | DEVICE_WRITES);
const BEFORE_ANYONE = barrierBefore(
  DEVICE_STAGES | VK.PIPELINE_STAGE_HOST_BIT,
  DEVICE_READS | DEVICE_WRITES | HOST_ACCESS,
);

function contentsOfWrite(
  type: DescriptorSlot["type"],
  descriptor: Descriptor,
): Input<"VkWriteDescriptorSet"> {
  if ("buffer" in descriptor) {
    const { buffer, offset, size } = descriptor;
    return { pBufferInfo: [{ buffer: buffer.handle, offset, range: size }] };
  }
  const { view = null, sampler = null } = descriptor;
  return type.endsWith("texels")
    ? { pTexelBufferView: [view] }
    : { pImageInfo: [{ sampler, imageView: view, imageLayout: RESTING_LAYOUT }] };
}

/**
 * One command buffer, and the descriptor sets that it binds. A pipeline barrier separates each
 * operation from the next. The last barrier also makes writes visible to later submissions and to the
 * host, which a fence alone does not.
 */
export class Recording {
  readonly commandBuffer: bigint;
  private readonly leases: Lease[];
  /** The sets written so far, by pipeline and ranges. */
  private readonly sets = new Map<string, [set: number, handle: bigint][]>();
  private bound: DispatchOperation | undefined;
  private needsBarrier = false;

  constructor(
    private readonly device: Device,
    commands: CommandAllocator,
    use: CommandBufferUse,
    private readonly queryPool: bigint | null = null,
  ) {
    const lease = commands.begin(device.family.index, "primary", use);
    this.commandBuffer = lease.handle;
    this.leases = [lease];
  }

  resetQueries(count: number): void {
    if (count > 0) this.device.vk.vkCmdResetQueryPool(this.commandBuffer, this.queryPool, 0, count);
  }

  add(operation: SingleOperation): void {
    const {
      commandBuffer,
      device: { vk },
    } = this;
    if (this.needsBarrier) this.barrier(BEFORE_DEVICE);
    this.needsBarrier = operation.kind !== "timestamp";
    switch (operation.kind) {
      case "dispatch":
        if (operation !== this.bound) this.bind(operation);
        return operation.base
          ? vk.vkCmdDispatchBase(commandBuffer, ...operation.base, ...operation.groups)
          : vk.vkCmdDispatch(commandBuffer, ...operation.groups);
      case "copy": {
        const { from, to, size } = operation;
        return vk.vkCmdCopyBuffer(commandBuffer, from.buffer.handle, to.buffer.handle, 1, [
          { srcOffset: from.offset, dstOffset: to.offset, size },
        ]);
      }
      case "gather": {
        const { from, to, regions } = operation;
        return vk.vkCmdCopyBuffer(commandBuffer, from.handle, to.handle, regions.length, regions);
      }
      case "load-image":
      case "store-image":
        return recordImageCopy(this.device, commandBuffer, operation);
      case "fill": {
        const { buffer, offset, size } = operation.range;
        return vk.vkCmdFillBuffer(commandBuffer, buffer.handle, offset, size, operation.word >>> 0);
      }
      case "timestamp":
        return vk.vkCmdWriteTimestamp(
          commandBuffer,
          VK.PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT,
          this.queryPool,
          operation.query,
        );
    }
  }

  end(): void {
    this.barrier(BEFORE_ANYONE);
    this.device.vk.vkEndCommandBuffer(this.commandBuffer);
  }

  release(lastUse?: Submission): void {
    for (const lease of this.leases.splice(0)) lease.release(lastUse);
  }

  private barrier({ stages, memory }: Barrier): void {
    const { vk } = this.device;
    vk.vkCmdPipelineBarrier(this.commandBuffer, DEVICE_STAGES, stages, 0, 1, memory, 0, null, 0, null);
  }

  private bind(operation: DispatchOperation): void {
    const {
      commandBuffer,
      device: { vk },
    } = this;
    const { pipeline, bindings, pushConstants } = operation;
    if (pipeline !== this.bound?.pipeline || bindings !== this.bound.bindings) {
      vk.vkCmdBindPipeline(commandBuffer, VK.PIPELINE_BIND_POINT_COMPUTE, pipeline.handle);
      const key = `${pipeline.id} ${keyOfDescriptors(bindings)}`;
      const sets = this.sets.get(key) ?? this.writeSets(operation);
      this.sets.set(key, sets);
      for (const [set, handle] of sets) {
        vk.vkCmdBindDescriptorSets(
          commandBuffer,
          VK.PIPELINE_BIND_POINT_COMPUTE,
          pipeline.layout,
          set,
          1,
          [handle],
          0,
          null,
        );
      }
    }
    if (pushConstants.length > 0) {
      vk.vkCmdPushConstants(
        commandBuffer,
        pipeline.layout,
        VK.SHADER_STAGE_COMPUTE_BIT,
        0,
        pushConstants.length,
        pushConstants,
      );
    }
    this.bound = operation;
  }

  private writeSets({ pipeline, bindings }: DispatchOperation): [set: number, handle: bigint][] {
    const sets = new Map<number, bigint>();
    for (const [set, layout] of pipeline.setLayouts.entries()) {
      if (!pipeline.slots.some((slot) => slot.set === set)) continue;
      const lease = layout.sets.take();
      this.leases.push(lease);
      sets.set(set, lease.handle);
    }
    const writes = pipeline.slots.map(({ set, binding, element, type }, index) =>
      structure("VkWriteDescriptorSet", {
        dstSet: sets.get(set),
        dstBinding: binding,
        dstArrayElement: element ?? 0,
        descriptorCount: 1,
        descriptorType: DESCRIPTOR_TYPES[type],
        ...contentsOfWrite(type, bindings[index]!),
      }),
    );
    if (writes.length > 0)
      this.device.vk.vkUpdateDescriptorSets(this.device.handle, writes.length, writes, 0, null);
    return [...sets];
  }
}
