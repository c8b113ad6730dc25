// This folder wraps Vulkan through koffi: devices, buffers, images, pipelines and submissions. It knows nothing of kernels
// or experiments, and is loaded only in the device process, where a driver's crash cannot harm the engine.
import type { DefragmentOptions, DefragmentStatistics } from "../protocol/memory.ts";
import { DeviceBuffer, type BufferHandle, type BufferOptions } from "./buffer.ts";
import { DescriptorAllocator } from "./descriptor-allocator.ts";
import { Device } from "./device.ts";
import type { FoundDevice } from "./discovery.ts";
import { Executor } from "./executor.ts";
import { DeviceImage, type ImageHandles, type ImageOptions } from "./image.ts";
import { VulkanMemoryDriver, type ForcedPaths } from "./memory-driver.ts";
import { Allocator } from "./memory/allocator.ts";
import type { Allocation } from "./memory/block.ts";
import { defragment } from "./memory/defragment.ts";
import type { Move } from "./memory/move-plans.ts";
import { copyOf } from "./operations.ts";
import { Pipeline, type PipelineRequest } from "./pipeline.ts";
import { Samplers } from "./samplers.ts";
import { Transfers } from "./transfer.ts";

/** An open device with its allocators. Every call waits for its work, so the device is idle between calls. */
export class Context {
  readonly device: Device;
  readonly allocator: Allocator;
  readonly descriptors: DescriptorAllocator;
  readonly executor: Executor;
  readonly transfers: Transfers;
  readonly samplers: Samplers;
  private readonly buffers = new Map<Allocation, DeviceBuffer>();
  private readonly images = new Map<Allocation, DeviceImage>();
  private marker: DeviceBuffer | undefined;

  constructor(found: FoundDevice, forced: ForcedPaths = {}) {
    this.device = new Device(found, forced.posingAs);
    this.allocator = new Allocator(new VulkanMemoryDriver(this.device, forced));
    this.descriptors = new DescriptorAllocator(this.device);
    this.samplers = new Samplers(this.device);
    this.executor = new Executor(
      this.device,
      () => (this.marker ??= this.createBuffer({ name: "timestamp marker", byteLength: 8, internal: true })),
    );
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

  createImage(options: ImageOptions): DeviceImage {
    const image = new DeviceImage(this.device, this.allocator, options);
    this.images.set(image.allocation, image);
    return image;
  }

  destroyImage(image: DeviceImage): void {
    this.images.delete(image.allocation);
    image.destroy();
  }

  /**
   * Some drivers finish compiling at the first dispatch. An empty dispatch here keeps that out of a kernel's time.
   * What they compile depends on a shader's images and samplers, so one that has any is left to its caller.
   */
  createPipeline(request: PipelineRequest): Pipeline {
    const hasViews = request.slots.some(({ type }) => type !== "storage" && type !== "uniform");
    if (hasViews || !this.device.traits.compilesAtFirstDispatch)
      return new Pipeline(this.device, this.descriptors, request);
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

  /**
   * Moves buffers by device copies. `decide` may leave a buffer where it is, or have it destroyed. An image that
   * moves gets a new `id` and loses its contents.
   */
  defragment(
    options: DefragmentOptions,
    decide: (buffer: DeviceBuffer) => Move["action"] = () => "copy",
  ): DefragmentStatistics {
    const { vk, handle } = this.device;
    return defragment(this.allocator, options, (moves) => {
      const twins = new Map<DeviceBuffer, BufferHandle>();
      const imageTwins = new Map<DeviceImage, ImageHandles>();
      try {
        for (const move of moves) {
          const [buffer, image] = [this.buffers.get(move.allocation), this.images.get(move.allocation)];
          if (image) imageTwins.set(image, image.createTwin(move.destination));
          else move.action = buffer && !buffer.isPinned ? decide(buffer) : "ignore";
          if (buffer && move.action === "copy") twins.set(buffer, buffer.createTwin(move.destination));
        }
        this.executor.run([...twins].map(([buffer, twin]) => copyOf(buffer, twin)));
      } catch (error) {
        for (const twin of twins.values()) vk.vkDestroyBuffer(handle, twin.handle, null);
        for (const [image, twin] of imageTwins) image.destroyHandles(twin);
        throw error;
      }
      for (const [buffer, twin] of twins) buffer.adopt(twin);
      for (const [image, twin] of imageTwins) image.adopt(twin);
      for (const { allocation } of moves.filter(({ action }) => action === "destroy")) {
        this.buffers.get(allocation)?.destroyHandles();
        this.buffers.delete(allocation);
      }
    });
  }

  /** Closes the device, and returns the names of the buffers and images that nobody destroyed. */
  close(): string[] {
    this.transfers.destroy();
    this.samplers.destroy();
    if (this.marker) this.destroyBuffer(this.marker);
    for (const resource of [...this.buffers.values(), ...this.images.values()]) resource.destroyHandles();
    const leaks = this.allocator.close();
    this.executor.destroy();
    this.descriptors.destroy();
    this.device.destroy();
    return leaks;
  }
}
