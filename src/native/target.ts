import type { FloatControls, Target } from "../compiler/base/target.ts";
import type { Device } from "./device.ts";
import { FLOAT_CONTROLS } from "./features.ts";
import { VK, type Structures } from "./vulkan.generated.ts";

export type FloatProperties = Partial<Structures["VkPhysicalDeviceFloatControlsProperties"]>;

export function readFloatProperties({ physical }: Device): FloatProperties {
  return physical.moreProperties("VkPhysicalDeviceFloatControlsProperties", FLOAT_CONTROLS) ?? {};
}

/** The compiler sets float modes per width, so a mode that the device ties across widths counts as unsupported. */
export function readFloatControls(properties: FloatProperties, width: 32 | 64): FloatControls {
  const promises = (mode: "DenormPreserve" | "RoundingModeRTE", independence: number | undefined): boolean =>
    Boolean(properties[`shader${mode}Float${width}`]) &&
    independence !== VK.SHADER_FLOAT_CONTROLS_INDEPENDENCE_NONE;
  return {
    keepsSubnormals: promises("DenormPreserve", properties.denormBehaviorIndependence),
    roundsToEven: promises("RoundingModeRTE", properties.roundingModeIndependence),
    keepsSignedZeroInfNan: Boolean(properties[`shaderSignedZeroInfNanPreserveFloat${width}`]),
  };
}

/** What the compiler may assume of `device`. */
export function describeTarget(device: Device): Target {
  const has = (feature: string): boolean => device.enabledFeatures.has(feature);
  const floats = readFloatProperties(device);
  const groups = (axis: number): number => device.limit("maxComputeWorkGroupCount", axis);
  // A buffer's parts start at multiples of the range, and those must be aligned. Many GPUs say 2^32 - 1.
  const range = 2 ** Math.floor(Math.log2(device.limit("maxStorageBufferRange")));
  return {
    int64: has("shaderInt64"),
    float64: has("shaderFloat64"),
    int64Atomics: has("shaderBufferInt64Atomics"),
    storage8: has("storageBuffer8BitAccess"),
    storage16: has("storageBuffer16BitAccess"),
    float32Controls: readFloatControls(floats, 32),
    float64Controls: readFloatControls(floats, 64),
    subgroup: device.description.subgroup.features,
    maxStorageBufferRange: range,
    maxPushConstantsSize: device.limit("maxPushConstantsSize"),
    maxComputeSharedMemorySize: device.limit("maxComputeSharedMemorySize"),
    maxComputeWorkGroupCount: [groups(0), groups(1), groups(2)],
    ...device.traits.target,
  };
}
