import type { Device } from "./device.ts";
import { createHandle, structure } from "./ffi.ts";
import { Recycler, type Lease } from "./recycler.ts";
import { VK } from "./vulkan.generated.ts";

export type CommandBufferLevel = "primary" | "secondary";
export type CommandBufferUse = "one-time" | "reusable";

interface FamilyPool extends Record<CommandBufferLevel, Recycler> {
  readonly handle: bigint;
}

const BATCH = 8;

/** Command buffers from a pool for each queue family. Each is reset and reused once its work is done. */
export class CommandAllocator {
  private readonly pools = new Map<number, FamilyPool>();

  constructor(private readonly device: Device) {}

  get counts(): { commandPools: number; commandBuffers: number } {
    const commandBuffers = [...this.pools.values()].reduce(
      (total, pool) => total + pool.primary.created + pool.secondary.created,
      0,
    );
    return { commandPools: this.pools.size, commandBuffers };
  }

  /** An empty command buffer that is ready to record. */
  begin(family: number, level: CommandBufferLevel, use: CommandBufferUse): Lease {
    const { vk } = this.device;
    const lease = this.poolOf(family)[level].take();
    vk.vkResetCommandBuffer(lease.handle, 0);
    vk.vkBeginCommandBuffer(
      lease.handle,
      structure("VkCommandBufferBeginInfo", {
        flags: use === "one-time" ? VK.COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT : 0,
        pInheritanceInfo: level === "secondary" ? structure("VkCommandBufferInheritanceInfo") : null,
      }),
    );
    return lease;
  }

  destroy(): void {
    for (const { handle } of this.pools.values())
      this.device.vk.vkDestroyCommandPool(this.device.handle, handle, null);
  }

  private poolOf(family: number): FamilyPool {
    const existing = this.pools.get(family);
    if (existing) return existing;
    const { vk, handle: device } = this.device;
    const info = structure("VkCommandPoolCreateInfo", {
      flags: VK.COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
      queueFamilyIndex: family,
    });
    const handle = createHandle((output) => vk.vkCreateCommandPool(device, info, null, output));
    const recycle = (level: number): Recycler =>
      new Recycler(() => {
        const buffers = new BigUint64Array(BATCH);
        vk.vkAllocateCommandBuffers(
          device,
          structure("VkCommandBufferAllocateInfo", { commandPool: handle, level, commandBufferCount: BATCH }),
          buffers,
        );
        return buffers;
      });
    const pool = {
      handle,
      primary: recycle(VK.COMMAND_BUFFER_LEVEL_PRIMARY),
      secondary: recycle(VK.COMMAND_BUFFER_LEVEL_SECONDARY),
    };
    this.pools.set(family, pool);
    return pool;
  }
}
