import { MAGIC, Op } from "../../compiler/spirv/format/numbers.ts";
import { enumerant } from "../../compiler/spirv/format/grammar.ts";
import { HEADER_WORDS, readString } from "../../compiler/spirv/reader/parse.ts";
import { readSubgroups } from "../../native/describe-device.ts";
import type { Device } from "../../native/device.ts";
import { DESCRIPTOR_INDEXING, FLOAT_CONTROLS, SHADER_EXTENSIONS } from "../../native/features.ts";
import { readFloatProperties } from "../../native/target.ts";
import { VULKAN_1_2, VULKAN_1_3 } from "../../native/versions.ts";
import { DeviceError, type DeviceNeed } from "../../protocol/device.ts";
import { findFloatNeeds, FLOAT_MODES } from "./float-needs.ts";

/** `OpCapability`, with its word count. */
const CAPABILITY = (2 << 16) | Op.Capability;

/** Capabilities that every device has. */
const UNIVERSAL: readonly string[] = [
  "Matrix",
  "Shader",
  "DeviceGroup",
  "ImageQuery",
  "DerivativeControl",
  "Sampled1D",
  "Image1D",
  "SampledBuffer",
  "ImageBuffer",
  "StorageImageExtendedFormats",
];
/** Capabilities that need nothing but the version or the extension that brings them. */
const IMPLIED: readonly string[] = [
  "UniformDecoration",
  "SubgroupBallot",
  "SubgroupVote",
  "GroupNonUniformPartitionedNV",
  "Groups",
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
  ImageCubeArray: "imageCubeArray",
  SampledCubeArray: "imageCubeArray",
  ImageGatherExtended: "shaderImageGatherExtended",
  RuntimeDescriptorArray: "runtimeDescriptorArray",
  AtomicFloat32AddEXT: "shaderBufferFloat32AtomicAdd",
  AtomicFloat16AddEXT: "shaderBufferFloat16AtomicAdd",
  AtomicFloat64AddEXT: "shaderBufferFloat64AtomicAdd",
  AtomicFloat16MinMaxEXT: "shaderBufferFloat16AtomicMinMax",
  AtomicFloat32MinMaxEXT: "shaderBufferFloat32AtomicMinMax",
  AtomicFloat64MinMaxEXT: "shaderBufferFloat64AtomicMinMax",
  WorkgroupMemoryExplicitLayout: "workgroupMemoryExplicitLayout",
  WorkgroupMemoryExplicitLayout8BitAccess: "workgroupMemoryExplicitLayout8BitAccess",
  WorkgroupMemoryExplicitLayout16BitAccess: "workgroupMemoryExplicitLayout16BitAccess",
  ShaderClock: "shaderSubgroupClock",
  DotProduct: "shaderIntegerDotProduct",
  DotProductInputAll: "shaderIntegerDotProduct",
  DotProductInput4x8Bit: "shaderIntegerDotProduct",
  DotProductInput4x8BitPacked: "shaderIntegerDotProduct",
};

function resolve(device: Device, capability: string): { name: string; available: boolean } {
  const feature = FEATURES[capability];
  if (feature) return { name: feature, available: device.enabledFeatures.has(feature) };
  if (
    /^(Uniform|Storage|Sampled)\w+Array(Dynamic|NonUniform)Indexing$|^StorageImage\w+WithoutFormat$/.test(
      capability,
    )
  ) {
    const name = `shader${capability}`;
    // From Vulkan 1.3, each format says for itself whether it can be used undeclared.
    const isByFormat = capability.endsWith("WithoutFormat") && device.physical.apiVersion >= VULKAN_1_3;
    return { name, available: isByFormat || device.enabledFeatures.has(name) };
  }
  if (capability === "ShaderNonUniform")
    return { name: "VK_EXT_descriptor_indexing", available: device.physical.has(DESCRIPTOR_INDEXING) };
  if (FLOAT_MODES.includes(capability))
    return { name: "VK_KHR_shader_float_controls", available: device.physical.has(FLOAT_CONTROLS) };
  const bit = SUBGROUP_SUFFIXES.findIndex((suffix) => capability === `GroupNonUniform${suffix}`);
  if (bit < 0) return { name: `the ${capability} capability`, available: false };
  return {
    name: `subgroup${SUBGROUP_SUFFIXES[bit] || "Basic"}`,
    available: ((readSubgroups(device.physical).operations >> bit) & 1) === 1,
  };
}

/** `undefined` for an extension whose capabilities say all that it needs. */
function resolveExtension(
  device: Device,
  extension: string,
): { name: string; available: boolean } | undefined {
  if (extension === "SPV_KHR_subgroup_uniform_control_flow") {
    const name = "shaderSubgroupUniformControlFlow";
    return { name, available: device.enabledFeatures.has(name) };
  }
  if (!Object.hasOwn(SHADER_EXTENSIONS, extension)) return undefined;
  const availability = SHADER_EXTENSIONS[extension]!;
  return { name: availability.extension!, available: device.physical.has(availability) };
}

/** A module begins with its capabilities, and then its extensions. */
function readDeclarations(spirv: Uint32Array): { capabilities: string[]; extensions: string[] } {
  const [capabilities, extensions]: [string[], string[]] = [[], []];
  let at = HEADER_WORDS;
  for (; spirv[at] === CAPABILITY; at += 2)
    capabilities.push(enumerant("Capability", spirv[at + 1]).name.replace(/KHR$/, ""));
  while (((spirv[at] ?? 0) & 0xffff) === Op.Extension) {
    const [name, end] = readString(spirv, at + 1);
    extensions.push(name);
    at = end;
  }
  return { capabilities, extensions };
}

/** What a shader's version, extensions and capabilities ask of the device. */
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
  const { capabilities, extensions } = readDeclarations(spirv);
  for (const extension of extensions) {
    const need = resolveExtension(device, extension);
    if (need)
      needs.push({ ...need, subject: `the shader's ${extension}`, needed: true, met: need.available });
  }
  for (const capability of capabilities) {
    if (UNIVERSAL.includes(capability) || IMPLIED.includes(capability)) continue;
    const { name, available } = resolve(device, capability);
    // A capability that is newer than Scoria has only a number, so its extension must tell what it is.
    const isUnnamed = /^\d/.test(capability) && extensions.length > 0;
    const subject = isUnnamed
      ? `the shader, which uses ${extensions.join(", ")},`
      : `the shader's ${capability}`;
    if (!needs.some((need) => need.name === name))
      needs.push({ name, subject, needed: true, available, met: available });
  }
  const setsFloatModes = capabilities.some((name) => FLOAT_MODES.includes(name));
  return setsFloatModes ? [...needs, ...findFloatNeeds(readFloatProperties(device), spirv)] : needs;
}
