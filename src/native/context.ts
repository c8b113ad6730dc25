// This folder wraps Vulkan through koffi: devices, buffers, pipelines and submissions. It knows nothing of kernels
// or experiments, and is loaded only in the device process, where a driver's crash cannot harm the engine.
import type { DefragmentOptions, DefragmentStatistics } from "../protocol/memory.ts";
import { DeviceBuffer, type BufferHandle, type BufferOptions } from "./buffer.ts";
import { DescriptorAllocator } from "./descriptor-allocator.ts";
import { Device } from "./device.ts";
import type { FoundDevice } from "./discovery.ts";
import { Executor } from "./executor.ts";
import { VulkanMemoryDriver, type ForcedPaths } from "./memory-driver.ts";
import { Allocator } from "./memory/allocator.ts";
import type { Allocation } from "./memory/block.ts";
import { defragment } from "./memory/defragment.ts";
import type { Move } from "./memory/move-plans.ts";
import { copyOf } from "./operations.ts";
import { Pipeline, type PipelineRequest } from "./pipeline.ts";
import { Transfers } from "./transfer.ts";

/** An open device with its allocators. Every call waits for its work, so the device is idle between calls. */
export class Context {
  readonly device: Device;
  readonly allocator: Allocator;
  readonly descriptors: DescriptorAllocator;
  readonly executor: Executor;
  readonly transfers: Transfers;
  private readonly buffers = new Map<Allocation, DeviceBuffer>();

  constructor(found: FoundDevice, forced: ForcedPaths = {}) {
    this.device = new Device(found);
    this.allocator = new Allocator(new VulkanMemoryDriver(this.device, forced));
    this.descriptors = new DescriptorAllocator(this.device);
    this.executor = new Executor(this.device);
    this.transfers = new Transfers(this.device, this.allocator, this.executor, forced.staging ?? false);
  }

  /** Its contents are undefined. */
  createBuffer(options: BufferOptions): DeviceBuffer {
    const buffer = new DeviceBuffer(this.device, this.allocator, options);
    this.buffers.set(buffer.allocation, buffer);
    return buffer;
  }

  destroyBuffer(buffer: DeviceBuffer): void {
    this.buffers.delete(buffer.allocation);
    buffer.destroy();
  }

  /** Some drivers finish compiling at the first dispatch. An empty dispatch here keeps that out of a kernel's time. */
  createPipeline(request: PipelineRequest): Pipeline {
    const placeholder = this.createBuffer({ name: "placeholder", byteLength: 4, internal: true });
    let pipeline: Pipeline | undefined;
    try {
      pipeline = new Pipeline(this.device, this.descriptors, request);
      const bindings = request.slots.map(() => placeholder.whole);
      const pushConstants = new Uint8Array(request.pushConstantBytes);
      this.executor.run([{ kind: "dispatch", pipeline, bindings, pushConstants, groups: [0, 0, 0] }]);
      return pipeline;
    } catch (error) {
      pipeline?.destroy();
      throw error;
    } finally {
      this.destroyBuffer(placeholder);
    }
  }

  /** Moves buffers by device copies. `decide` may leave a buffer where it is, or have it destroyed. */
  defragment(
    options: DefragmentOptions,
    decide: (buffer: DeviceBuffer) => Move["action"] = () => "copy",
  ): DefragmentStatistics {
    const { vk, handle } = this.device;
    return defragment(this.allocator, options, (moves) => {
      const twins = new Map<DeviceBuffer, BufferHandle>();
      try {
        for (const move of moves) {
          const buffer = this.buffers.get(move.allocation);
          move.action = buffer ? decide(buffer) : "ignore";
          if (buffer && move.action === "copy") twins.set(buffer, buffer.createTwin(move.destination));
        }
        this.executor.run([...twins].map(([buffer, twin]) => copyOf(buffer, twin)));
      } catch (error) {
        for (const twin of twins.values()) vk.vkDestroyBuffer(handle, twin.handle, null);
        throw error;
      }
      for (const [buffer, twin] of twins) buffer.adopt(twin);
      for (const { allocation } of moves.filter(({ action }) => action === "destroy")) {
        vk.vkDestroyBuffer(handle, this.buffers.get(allocation)?.handle ?? null, null);
        this.buffers.delete(allocation);
      }
    });
  }

  /** Closes the device, and returns the names of the buffers that nobody destroyed. */
  close(): string[] {
    const { vk, handle } = this.device;
    this.transfers.destroy();
    for (const buffer of this.buffers.values()) vk.vkDestroyBuffer(handle, buffer.handle, null);
    const leaks = this.allocator.close();
    this.executor.destroy();
    this.descriptors.destroy();
    this.device.destroy();
    return leaks;
  }
}
