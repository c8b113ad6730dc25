import type { DescriptorType } from "../protocol/resources.ts";
import type { Device } from "./device.ts";
import { createHandle, structure } from "./ffi.ts";
import { Recycler } from "./recycler.ts";
import { VK } from "./vulkan.generated.ts";

/** The place of one descriptor. An array has a slot for each element, in order. */
export interface DescriptorSlot {
  readonly set: number;
  readonly binding: number;
  readonly element?: number;
  readonly type: DescriptorType;
}

/** A `VkDescriptorSetLayout`, and the sets that have it. */
export interface SetLayout {
  readonly handle: bigint;
  readonly sets: Recycler;
}

export const DESCRIPTOR_TYPES: Readonly<Record<DescriptorType, number>> = {
  storage: VK.DESCRIPTOR_TYPE_STORAGE_BUFFER,
  uniform: VK.DESCRIPTOR_TYPE_UNIFORM_BUFFER,
  "storage-image": VK.DESCRIPTOR_TYPE_STORAGE_IMAGE,
  texture: VK.DESCRIPTOR_TYPE_SAMPLED_IMAGE,
  sampler: VK.DESCRIPTOR_TYPE_SAMPLER,
  combined: VK.DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
  "storage-texels": VK.DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
  "uniform-texels": VK.DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER,
};

const SETS_PER_POOL = 32;

/** Descriptor sets from pools for each layout. A pool holds sets of one shape, so it cannot fragment. */
export class DescriptorAllocator {
  private readonly layouts = new Map<string, SetLayout>();
  private readonly pools: bigint[] = [];

  constructor(private readonly device: Device) {}

  get counts(): { descriptorPools: number; descriptorSets: number } {
    return { descriptorPools: this.pools.length, descriptorSets: this.pools.length * SETS_PER_POOL };
  }

  /** The layout of one set's slots. Pipelines with the same slots share it. */
  layoutOf(slots: readonly DescriptorSlot[]): SetLayout {
    const key = slots.map(({ binding, type }) => `${binding} ${type}`).join();
    const existing = this.layouts.get(key);
    if (existing) return existing;
    const lastSlots = new Map(slots.map((slot) => [slot.binding, slot]));
    const pBindings = Array.from(lastSlots.values(), ({ binding, element = 0, type }) => {
      return {
        binding,
        descriptorType: DESCRIPTOR_TYPES[type],
        descriptorCount: element + 1,
        stageFlags: VK.SHADER_STAGE_COMPUTE_BIT,
      };
    });
    const info = structure("VkDescriptorSetLayoutCreateInfo", { bindingCount: pBindings.length, pBindings });
    const handle = createHandle((output) =>
      this.device.vk.vkCreateDescriptorSetLayout(this.device.handle, info, null, output),
    );
    const layout = { handle, sets: new Recycler(() => this.addPool(handle, slots)) };
    this.layouts.set(key, layout);
    return layout;
  }

  destroy(): void {
    const { vk, handle: device } = this.device;
    for (const pool of this.pools) vk.vkDestroyDescriptorPool(device, pool, null);
    for (const { handle } of this.layouts.values()) vk.vkDestroyDescriptorSetLayout(device, handle, null);
  }

  private addPool(layout: bigint, slots: readonly DescriptorSlot[]): BigUint64Array {
    const { vk, handle: device } = this.device;
    const pPoolSizes = Object.entries(DESCRIPTOR_TYPES)
      .map(([name, type]) => ({
        type,
        descriptorCount: slots.filter((slot) => slot.type === name).length * SETS_PER_POOL,
      }))
      .filter(({ descriptorCount }) => descriptorCount > 0);
    const info = structure("VkDescriptorPoolCreateInfo", {
      maxSets: SETS_PER_POOL,
      poolSizeCount: pPoolSizes.length,
      pPoolSizes,
    });
    const descriptorPool = createHandle((output) => vk.vkCreateDescriptorPool(device, info, null, output));
    this.pools.push(descriptorPool);
    const sets = new BigUint64Array(SETS_PER_POOL);
    const pSetLayouts = Array.from(sets, () => layout);
    vk.vkAllocateDescriptorSets(
      device,
      structure("VkDescriptorSetAllocateInfo", {
        descriptorPool,
        descriptorSetCount: SETS_PER_POOL,
        pSetLayouts,
      }),
      sets,
    );
    return sets;
  }
}
