import type { SubgroupFeature } from "../compiler/base/target.ts";
import type { DeviceDescription, DeviceType, QueueFamily } from "../protocol/device.ts";
import { DRIVER_PROPERTIES } from "./features.ts";
import { membersOf, type PhysicalDevice } from "./physical-device.ts";
import { VULKAN_1_1, VULKAN_1_2, VULKAN_1_3, formatVersion } from "./versions.ts";
import { VK } from "./vulkan.generated.ts";

const DEVICE_TYPES: Readonly<Record<number, DeviceType>> = {
  [VK.PHYSICAL_DEVICE_TYPE_DISCRETE_GPU]: "discrete",
  [VK.PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU]: "integrated",
  [VK.PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU]: "virtual",
  [VK.PHYSICAL_DEVICE_TYPE_CPU]: "cpu",
};

const QUEUE_BITS: Readonly<Record<QueueFamily["capabilities"][number], number>> = {
  graphics: VK.QUEUE_GRAPHICS_BIT,
  compute: VK.QUEUE_COMPUTE_BIT,
  // Graphics and compute queues can always transfer, even if they do not set the bit.
  transfer: VK.QUEUE_TRANSFER_BIT | VK.QUEUE_GRAPHICS_BIT | VK.QUEUE_COMPUTE_BIT,
  sparse: VK.QUEUE_SPARSE_BINDING_BIT,
};

const SUBGROUP_BITS: Readonly<Record<SubgroupFeature, number>> = {
  basic: VK.SUBGROUP_FEATURE_BASIC_BIT,
  vote: VK.SUBGROUP_FEATURE_VOTE_BIT,
  ballot: VK.SUBGROUP_FEATURE_BALLOT_BIT,
  shuffle: VK.SUBGROUP_FEATURE_SHUFFLE_BIT,
  arithmetic: VK.SUBGROUP_FEATURE_ARITHMETIC_BIT,
};

function namesOfBits<Name extends string>(bits: Readonly<Record<Name, number>>, flags: number): Name[] {
  return (Object.keys(bits) as Name[]).filter((name) => bits[name] & flags);
}

/** The size of a subgroup, and the `VkSubgroupFeatureFlags` that compute shaders may use. */
export function readSubgroups(physical: PhysicalDevice): { size: number; operations: number } {
  const subgroup = physical.moreProperties("VkPhysicalDeviceSubgroupProperties", { core: VULKAN_1_1 });
  const inCompute = subgroup && subgroup.supportedStages & VK.SHADER_STAGE_COMPUTE_BIT;
  return { size: subgroup?.subgroupSize ?? 1, operations: inCompute ? subgroup.supportedOperations : 0 };
}

function readLimits(physical: PhysicalDevice): DeviceDescription["limits"] {
  const groups = [
    physical.properties.limits,
    physical.moreProperties("VkPhysicalDeviceMaintenance3Properties", { core: VULKAN_1_1 }) ?? {},
    physical.moreProperties("VkPhysicalDeviceMaintenance4Properties", { core: VULKAN_1_3 }) ?? {},
  ];
  const plain = (value: unknown): number | number[] =>
    typeof value === "object" ? Array.from(value as ArrayLike<number>) : Number(value);
  return Object.fromEntries(groups.flatMap(membersOf).map(([name, value]) => [name, plain(value)]));
}

/** Everything but its rank among the others. */
export function describeDevice(physical: PhysicalDevice): Omit<DeviceDescription, "index"> {
  const { properties } = physical;
  const driver = physical.moreProperties("VkPhysicalDeviceDriverProperties", DRIVER_PROPERTIES);
  const subgroup = readSubgroups(physical);
  const memory = physical.memory();
  const queueFamilies = physical
    .queueFamilies()
    .map(({ queueCount, queueFlags, timestampValidBits }, index) => {
      return {
        index,
        count: queueCount,
        capabilities: namesOfBits(QUEUE_BITS, queueFlags),
        timestampValidBits,
      };
    });
  const computes = queueFamilies.some(({ capabilities }) => capabilities.includes("compute"));
  return {
    name: properties.deviceName,
    type: DEVICE_TYPES[properties.deviceType] ?? "other",
    vendorId: properties.vendorID,
    deviceId: properties.deviceID,
    apiVersion: formatVersion(properties.apiVersion),
    shaderTarget:
      physical.apiVersion >= VULKAN_1_3 ? "1.3" : physical.apiVersion >= VULKAN_1_2 ? "1.2" : "1.1",
    driver: {
      name: driver?.driverName ?? "unknown",
      version: driver?.driverInfo || formatVersion(properties.driverVersion),
    },
    ...(computes ? {} : { unusable: "it has no compute queue" }),
    ...(physical.apiVersion >= VULKAN_1_1
      ? {}
      : { unusable: "it has only Vulkan 1.0, and Scoria needs 1.1" }),
    features: physical.features(),
    limits: readLimits(physical),
    extensions: physical.extensions,
    subgroup: { size: subgroup.size, features: namesOfBits(SUBGROUP_BITS, subgroup.operations) },
    queueFamilies,
    memoryHeaps: Array.from(memory.memoryHeaps)
      .slice(0, memory.memoryHeapCount)
      .map(({ size, flags }, index) => ({
        index,
        size: Number(size),
        deviceLocal: (flags & VK.MEMORY_HEAP_DEVICE_LOCAL_BIT) !== 0,
      })),
    memoryTypes: Array.from(memory.memoryTypes)
      .slice(0, memory.memoryTypeCount)
      .map(({ heapIndex, propertyFlags }, index) => ({ index, heap: heapIndex, flags: propertyFlags })),
  };
}
