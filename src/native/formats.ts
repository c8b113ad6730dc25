import type { TexelFormat } from "../protocol/resources.ts";
import { query } from "./ffi.ts";
import type { PhysicalDevice } from "./physical-device.ts";
import { VULKAN_1_3 } from "./versions.ts";
import { VK } from "./vulkan.generated.ts";

/** `VkFormatFeatureFlagBits2`, by name. The last two are past the 32 bits of the older flags. */
const FEATURE_BITS = {
  SAMPLED_IMAGE: VK.FORMAT_FEATURE_SAMPLED_IMAGE_BIT,
  SAMPLED_IMAGE_FILTER_LINEAR: VK.FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT,
  STORAGE_IMAGE: VK.FORMAT_FEATURE_STORAGE_IMAGE_BIT,
  UNIFORM_TEXEL_BUFFER: VK.FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT,
  STORAGE_TEXEL_BUFFER: VK.FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT,
  STORAGE_READ_WITHOUT_FORMAT: 2 ** 31,
  STORAGE_WRITE_WITHOUT_FORMAT: 2 ** 32,
} as const;

export type FormatFeature = keyof typeof FEATURE_BITS;
export type FormatFeatures = Readonly<Record<"image" | "buffer", ReadonlySet<FormatFeature>>>;

export function vulkanFormat({ vulkan }: TexelFormat): number {
  return VK[`FORMAT_${vulkan}` as keyof typeof VK];
}

/** What the device can do with a format, in an optimally tiled image and in a texel buffer. */
export function readFormatFeatures(physical: PhysicalDevice, format: TexelFormat): FormatFeatures {
  const ask = (output: bigint): void =>
    physical.instance.vk.vkGetPhysicalDeviceFormatProperties2(physical.handle, vulkanFormat(format), output);
  const hasWideFlags = physical.apiVersion >= VULKAN_1_3;
  const { optimalTilingFeatures, bufferFeatures } = hasWideFlags
    ? query("VkFormatProperties3", (next) => query("VkFormatProperties2", ask, next))
    : query("VkFormatProperties2", ask).formatProperties;
  // Before Vulkan 1.3, a feature of the device says this for all formats.
  const implied = hasWideFlags
    ? 0
    : FEATURE_BITS.STORAGE_READ_WITHOUT_FORMAT + FEATURE_BITS.STORAGE_WRITE_WITHOUT_FORMAT;
  const named = (flags: number | bigint): Set<FormatFeature> =>
    new Set(
      (Object.keys(FEATURE_BITS) as FormatFeature[]).filter(
        (name) => (BigInt(flags) | BigInt(implied)) & BigInt(FEATURE_BITS[name]),
      ),
    );
  return { image: named(optimalTilingFeatures), buffer: named(bufferFeatures) };
}
