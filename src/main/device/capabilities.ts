import { MAGIC, Op } from "../../compiler/spirv/format/numbers.ts";
import { enumerant } from "../../compiler/spirv/format/grammar.ts";
import { HEADER_WORDS } from "../../compiler/spirv/reader/parse.ts";
import { readSubgroups } from "../../native/describe-device.ts";
import type { Device } from "../../native/device.ts";
import { FLOAT_CONTROLS } from "../../native/features.ts";
import { VULKAN_1_2, VULKAN_1_3 } from "../../native/versions.ts";
import { DeviceError, type DeviceNeed } from "../../protocol/device.ts";

/** `OpCapability`, with its word count. */
const CAPABILITY = (2 << 16) | Op.Capability;

/** Capabilities that every device has. */
const UNIVERSAL: readonly string[] = ["Matrix", "Shader", "DeviceGroup", "ImageQuery", "DerivativeControl"];
const FLOAT_MODES: readonly string[] = [
  "DenormPreserve",
  "DenormFlushToZero",
  "SignedZeroInfNanPreserve",
  "RoundingModeRTE",
  "RoundingModeRTZ",
];
/** What follows `GroupNonUniform` in a capability's name, in the order of `VkSubgroupFeatureFlagBits`. */
const SUBGROUP_SUFFIXES: readonly string[] = [
  "",
  "Vote",
  "Arithmetic",
  "Ballot",
  "Shuffle",
  "ShuffleRelative",
  "Clustered",
  "Quad",
];

const FEATURES: Readonly<Record<string, string>> = {
  Float16: "shaderFloat16",
  Float64: "shaderFloat64",
  Int8: "shaderInt8",
  Int16: "shaderInt16",
  Int64: "shaderInt64",
  Int64Atomics: "shaderBufferInt64Atomics",
  StorageBuffer8BitAccess: "storageBuffer8BitAccess",
  UniformAndStorageBuffer8BitAccess: "uniformAndStorageBuffer8BitAccess",
  StoragePushConstant8: "storagePushConstant8",
  StorageBuffer16BitAccess: "storageBuffer16BitAccess",
  UniformAndStorageBuffer16BitAccess: "uniformAndStorageBuffer16BitAccess",
  StoragePushConstant16: "storagePushConstant16",
  VariablePointersStorageBuffer: "variablePointersStorageBuffer",
  VariablePointers: "variablePointers",
  VulkanMemoryModel: "vulkanMemoryModel",
  VulkanMemoryModelDeviceScope: "vulkanMemoryModelDeviceScope",
  PhysicalStorageBufferAddresses: "bufferDeviceAddress",
  AtomicFloat32AddEXT: "shaderBufferFloat32AtomicAdd",
  DotProduct: "shaderIntegerDotProduct",
  DotProductInputAll: "shaderIntegerDotProduct",
  DotProductInput4x8Bit: "shaderIntegerDotProduct",
  DotProductInput4x8BitPacked: "shaderIntegerDotProduct",
};

function resolve(device: Device, capability: string): { name: string; available: boolean } {
  const feature = FEATURES[capability];
  if (feature) return { name: feature, available: device.enabledFeatures.has(feature) };
  if (FLOAT_MODES.includes(capability))
    return { name: "VK_KHR_shader_float_controls", available: device.physical.has(FLOAT_CONTROLS) };
  const bit = SUBGROUP_SUFFIXES.findIndex((suffix) => capability === `GroupNonUniform${suffix}`);
  if (bit < 0) return { name: `the ${capability} capability`, available: false };
  return {
    name: `subgroup${SUBGROUP_SUFFIXES[bit] || "Basic"}`,
    available: ((readSubgroups(device.physical).operations >> bit) & 1) === 1,
  };
}

/** What a shader's version and capabilities ask of the device. */
export function findShaderNeeds(device: Device, spirv: Uint32Array): DeviceNeed[] {
  const [magic, version = 0] = spirv;
  if (magic !== MAGIC || spirv.length <= HEADER_WORDS)
    throw new DeviceError("request", "the shader is not SPIR-V");
  const { apiVersion } = device.physical;
  const needed = Number(`${version >> 16}.${(version >> 8) & 0xff}`);
  const available = apiVersion >= VULKAN_1_3 ? 1.6 : apiVersion >= VULKAN_1_2 ? 1.5 : 1.3;
  const needs: DeviceNeed[] = [
    { name: "SPIR-V version", subject: "the shader's version", needed, available, met: needed <= available },
  ];
  for (let at = HEADER_WORDS; spirv[at] === CAPABILITY; at += 2) {
    const capability = enumerant("Capability", spirv[at + 1]).name.replace(/KHR$/, "");
    if (UNIVERSAL.includes(capability)) continue;
    const { name, available } = resolve(device, capability);
    if (!needs.some((need) => need.name === name))
      needs.push({ name, subject: `the shader's ${capability}`, needed: true, available, met: available });
  }
  return needs;
}
