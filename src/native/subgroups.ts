import type { Triple } from "../compiler/base/target.ts";
import type { DriverIdentity } from "./drivers.ts";
import { SUBGROUP_SIZE_CONTROL } from "./features.ts";
import type { PhysicalDevice } from "./physical-device.ts";
import { VK } from "./vulkan.generated.ts";

/** What `VK_EXT_subgroup_size_control` says of a device. */
export interface SubgroupControl {
  readonly choice: DriverIdentity["subgroupSize"];
  /** In a workgroup whose pipeline requires a size. */
  readonly mostSubgroups: number;
  readonly canBeFull: boolean;
}

export function readSubgroupControl(
  physical: PhysicalDevice,
  features: Readonly<Record<string, boolean>>,
): SubgroupControl {
  const sizes = physical.moreProperties(
    "VkPhysicalDeviceSubgroupSizeControlProperties",
    SUBGROUP_SIZE_CONTROL,
  );
  if (!sizes) return { choice: "varies", mostSubgroups: 0, canBeFull: false };
  const canBePinned =
    features.subgroupSizeControl && sizes.requiredSubgroupSizeStages & VK.SHADER_STAGE_COMPUTE_BIT;
  return {
    choice:
      sizes.minSubgroupSize === sizes.maxSubgroupSize ? "fixed" : canBePinned ? "can-be-pinned" : "varies",
    mostSubgroups: sizes.maxComputeWorkgroupSubgroups,
    canBeFull: features.computeFullSubgroups === true,
  };
}

/** What to ask for so that a workgroup's subgroups have the `size` that the device states, as far as Vulkan allows. */
export function pinSubgroups(
  { mostSubgroups, canBeFull }: SubgroupControl,
  size: number,
  [x, y, z]: Triple,
): { readonly size: number; readonly isFull: boolean } | undefined {
  return x * y * z <= size * mostSubgroups ? { size, isFull: canBeFull && x % size === 0 } : undefined;
}
