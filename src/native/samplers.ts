import type { Sampler } from "../protocol/resources.ts";
import type { Device } from "./device.ts";
import { createHandle, structure } from "./ffi.ts";
import { VK } from "./vulkan.generated.ts";

const ADDRESS_MODES: Readonly<Record<Sampler["address"], number>> = {
  clamp: VK.SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
  repeat: VK.SAMPLER_ADDRESS_MODE_REPEAT,
  mirror: VK.SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT,
  border: VK.SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
};

/** One `VkSampler` for each choice of settings. There are so few that they last as long as the device. */
export class Samplers {
  private readonly made = new Map<string, bigint>();

  constructor(private readonly device: Device) {}

  get({ filter, address, forIntegers }: Sampler): bigint {
    const key = `${filter} ${address} ${forIntegers}`;
    const existing = this.made.get(key);
    if (existing) return existing;
    const { vk, handle: device } = this.device;
    const interpolation = filter === "linear" ? VK.FILTER_LINEAR : VK.FILTER_NEAREST;
    const info = structure("VkSamplerCreateInfo", {
      magFilter: interpolation,
      minFilter: interpolation,
      addressModeU: ADDRESS_MODES[address],
      addressModeV: ADDRESS_MODES[address],
      addressModeW: ADDRESS_MODES[address],
      borderColor: forIntegers
        ? VK.BORDER_COLOR_INT_TRANSPARENT_BLACK
        : VK.BORDER_COLOR_FLOAT_TRANSPARENT_BLACK,
    });
    const sampler = createHandle((output) => vk.vkCreateSampler(device, info, null, output));
    this.made.set(key, sampler);
    return sampler;
  }

  destroy(): void {
    for (const sampler of this.made.values())
      this.device.vk.vkDestroySampler(this.device.handle, sampler, null);
  }
}
