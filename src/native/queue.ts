import type { Device } from "./device.ts";
import { createHandle, encoded, structure } from "./ffi.ts";

/** Work that was given to the queue. */
export interface Submission {
  readonly done: boolean;
}

interface Pending {
  done: boolean;
  readonly fence: bigint;
}

// A time-out here may never return on a hung device. Ending the process is what stops a kernel.
const FOR_EVER = 2n ** 64n - 1n;

/** The device's one queue, with fences that are reused. */
export class Queue {
  private readonly handle: bigint;
  /** Oldest first. */
  private readonly pending: Pending[] = [];
  private readonly idleFences: bigint[] = [];
  private readonly commandBuffers = new BigUint64Array(new ArrayBuffer(8));
  private readonly submitInfo = encoded("VkSubmitInfo", {
    commandBufferCount: 1,
    pCommandBuffers: this.commandBuffers,
  });

  constructor(private readonly device: Device) {
    this.handle = createHandle((output) =>
      device.vk.vkGetDeviceQueue(device.handle, device.family.index, 0, output),
    );
  }

  submit(commandBuffer: bigint): Submission {
    const { vk, handle } = this.device;
    const fence =
      this.idleFences.pop() ??
      createHandle((output) => vk.vkCreateFence(handle, structure("VkFenceCreateInfo"), null, output));
    this.commandBuffers[0] = commandBuffer;
    try {
      vk.vkQueueSubmit(this.handle, 1, this.submitInfo, fence);
    } catch (error) {
      this.idleFences.push(fence);
      throw error;
    }
    const submission = { done: false, fence };
    this.pending.push(submission);
    return submission;
  }

  /** Waits until no more than `inFlight` submissions are left. */
  drain(inFlight = 0): void {
    while (this.pending.length > inFlight) this.waitForOldest();
  }

  private waitForOldest(): void {
    const { vk, handle } = this.device;
    const oldest = this.pending[0];
    if (!oldest) return;
    vk.vkWaitForFences(handle, 1, [oldest.fence], 1, FOR_EVER);
    vk.vkResetFences(handle, 1, [oldest.fence]);
    this.pending.shift();
    this.idleFences.push(oldest.fence);
    oldest.done = true;
  }

  destroy(): void {
    const { vk, handle } = this.device;
    for (const fence of [...this.idleFences, ...this.pending.map(({ fence }) => fence)])
      vk.vkDestroyFence(handle, fence, null);
  }
}
