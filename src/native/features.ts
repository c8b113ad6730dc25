import { VULKAN_1_1, VULKAN_1_2, VULKAN_1_3 } from "./versions.ts";
import type { Structures } from "./vulkan.generated.ts";

/** Something that a device has from a core version on, or earlier through an extension. */
export interface Availability {
  readonly core: number;
  readonly extension?: string;
}

export interface FeatureGroup extends Availability {
  readonly structure: keyof Structures;
  /** Those that a compute shader can need. No other is ever enabled. */
  readonly used: readonly string[];
  /** Enabling only some of them would forbid what is otherwise allowed. */
  readonly allOrNone?: boolean;
}

export const USED_CORE_FEATURES: readonly string[] = [
  "robustBufferAccess",
  "imageCubeArray",
  "shaderImageGatherExtended",
  "shaderStorageImageExtendedFormats",
  "shaderStorageImageReadWithoutFormat",
  "shaderStorageImageWriteWithoutFormat",
  "shaderUniformBufferArrayDynamicIndexing",
  "shaderStorageBufferArrayDynamicIndexing",
  "shaderSampledImageArrayDynamicIndexing",
  "shaderStorageImageArrayDynamicIndexing",
  "shaderInt64",
  "shaderInt16",
  "shaderFloat64",
];

export const FLOAT_CONTROLS: Availability = { core: VULKAN_1_2, extension: "VK_KHR_shader_float_controls" };
export const DRIVER_PROPERTIES: Availability = { core: VULKAN_1_2, extension: "VK_KHR_driver_properties" };
export const SUBGROUP_SIZE_CONTROL: Availability = {
  core: VULKAN_1_3,
  extension: "VK_EXT_subgroup_size_control",
};
export const DESCRIPTOR_INDEXING: Availability = {
  core: VULKAN_1_2,
  extension: "VK_EXT_descriptor_indexing",
};
export const MEMORY_BUDGET = "VK_EXT_memory_budget";

export const FEATURE_GROUPS: readonly FeatureGroup[] = [
  {
    structure: "VkPhysicalDevice16BitStorageFeatures",
    core: VULKAN_1_1,
    used: ["storageBuffer16BitAccess", "uniformAndStorageBuffer16BitAccess", "storagePushConstant16"],
  },
  {
    structure: "VkPhysicalDeviceVariablePointersFeatures",
    core: VULKAN_1_1,
    used: ["variablePointersStorageBuffer", "variablePointers"],
  },
  {
    structure: "VkPhysicalDevice8BitStorageFeatures",
    core: VULKAN_1_2,
    extension: "VK_KHR_8bit_storage",
    used: ["storageBuffer8BitAccess", "uniformAndStorageBuffer8BitAccess", "storagePushConstant8"],
  },
  {
    structure: "VkPhysicalDeviceShaderAtomicInt64Features",
    core: VULKAN_1_2,
    extension: "VK_KHR_shader_atomic_int64",
    used: ["shaderBufferInt64Atomics", "shaderSharedInt64Atomics"],
  },
  {
    structure: "VkPhysicalDeviceShaderFloat16Int8Features",
    core: VULKAN_1_2,
    extension: "VK_KHR_shader_float16_int8",
    used: ["shaderFloat16", "shaderInt8"],
  },
  {
    structure: "VkPhysicalDeviceScalarBlockLayoutFeatures",
    core: VULKAN_1_2,
    extension: "VK_EXT_scalar_block_layout",
    used: ["scalarBlockLayout"],
  },
  {
    structure: "VkPhysicalDeviceUniformBufferStandardLayoutFeatures",
    core: VULKAN_1_2,
    extension: "VK_KHR_uniform_buffer_standard_layout",
    used: ["uniformBufferStandardLayout"],
  },
  {
    structure: "VkPhysicalDeviceShaderSubgroupExtendedTypesFeatures",
    core: VULKAN_1_2,
    extension: "VK_KHR_shader_subgroup_extended_types",
    used: ["shaderSubgroupExtendedTypes"],
  },
  {
    structure: "VkPhysicalDeviceVulkanMemoryModelFeatures",
    core: VULKAN_1_2,
    extension: "VK_KHR_vulkan_memory_model",
    used: ["vulkanMemoryModel", "vulkanMemoryModelDeviceScope"],
    allOrNone: true,
  },
  {
    structure: "VkPhysicalDeviceDescriptorIndexingFeatures",
    ...DESCRIPTOR_INDEXING,
    used: [
      "runtimeDescriptorArray",
      "shaderUniformTexelBufferArrayDynamicIndexing",
      "shaderStorageTexelBufferArrayDynamicIndexing",
      "shaderUniformBufferArrayNonUniformIndexing",
      "shaderStorageBufferArrayNonUniformIndexing",
      "shaderSampledImageArrayNonUniformIndexing",
      "shaderStorageImageArrayNonUniformIndexing",
      "shaderUniformTexelBufferArrayNonUniformIndexing",
      "shaderStorageTexelBufferArrayNonUniformIndexing",
    ],
  },
  {
    structure: "VkPhysicalDeviceImageRobustnessFeatures",
    core: VULKAN_1_3,
    extension: "VK_EXT_image_robustness",
    used: ["robustImageAccess"],
  },
  // The core structure only: the older EXT one has another meaning, and takes no allocation flag.
  {
    structure: "VkPhysicalDeviceBufferDeviceAddressFeatures",
    core: VULKAN_1_2,
    used: ["bufferDeviceAddress"],
  },
  { structure: "VkPhysicalDeviceMaintenance4Features", core: VULKAN_1_3, used: ["maintenance4"] },
  {
    structure: "VkPhysicalDeviceShaderIntegerDotProductFeatures",
    core: VULKAN_1_3,
    extension: "VK_KHR_shader_integer_dot_product",
    used: ["shaderIntegerDotProduct"],
  },
  {
    structure: "VkPhysicalDeviceZeroInitializeWorkgroupMemoryFeatures",
    core: VULKAN_1_3,
    extension: "VK_KHR_zero_initialize_workgroup_memory",
    used: ["shaderZeroInitializeWorkgroupMemory"],
  },
  {
    structure: "VkPhysicalDeviceShaderAtomicFloatFeaturesEXT",
    core: Infinity,
    extension: "VK_EXT_shader_atomic_float",
    used: [
      "shaderBufferFloat32Atomics",
      "shaderBufferFloat32AtomicAdd",
      "shaderSharedFloat32Atomics",
      "shaderSharedFloat32AtomicAdd",
      "shaderBufferFloat64Atomics",
      "shaderBufferFloat64AtomicAdd",
      "shaderSharedFloat64Atomics",
      "shaderSharedFloat64AtomicAdd",
      "shaderImageFloat32Atomics",
      "shaderImageFloat32AtomicAdd",
    ],
  },
  {
    structure: "VkPhysicalDeviceShaderAtomicFloat2FeaturesEXT",
    core: Infinity,
    extension: "VK_EXT_shader_atomic_float2",
    used: ["Buffer", "Shared"].flatMap((memory) =>
      ["16Atomics", "16AtomicAdd", "16AtomicMinMax", "32AtomicMinMax", "64AtomicMinMax"].map(
        (operation) => `shader${memory}Float${operation}`,
      ),
    ),
  },
  {
    structure: "VkPhysicalDeviceWorkgroupMemoryExplicitLayoutFeaturesKHR",
    core: Infinity,
    extension: "VK_KHR_workgroup_memory_explicit_layout",
    used: ["", "ScalarBlockLayout", "8BitAccess", "16BitAccess"].map(
      (part) => `workgroupMemoryExplicitLayout${part}`,
    ),
  },
  {
    structure: "VkPhysicalDeviceShaderClockFeaturesKHR",
    core: Infinity,
    extension: "VK_KHR_shader_clock",
    used: ["shaderSubgroupClock", "shaderDeviceClock"],
  },
  {
    structure: "VkPhysicalDeviceShaderSubgroupUniformControlFlowFeaturesKHR",
    core: Infinity,
    extension: "VK_KHR_shader_subgroup_uniform_control_flow",
    used: ["shaderSubgroupUniformControlFlow"],
  },
  {
    structure: "VkPhysicalDeviceSubgroupSizeControlFeatures",
    ...SUBGROUP_SIZE_CONTROL,
    used: ["subgroupSizeControl", "computeFullSubgroups"],
  },
  {
    structure: "VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR",
    core: Infinity,
    extension: "VK_KHR_pipeline_executable_properties",
    used: ["pipelineExecutableInfo"],
  },
];

/** By SPIR-V extension, the device's extension that allows it, where that has no feature. */
export const SHADER_EXTENSIONS: Readonly<Record<string, Availability>> = {
  SPV_KHR_non_semantic_info: { core: VULKAN_1_3, extension: "VK_KHR_shader_non_semantic_info" },
  SPV_KHR_shader_ballot: { core: Infinity, extension: "VK_EXT_shader_subgroup_ballot" },
  SPV_KHR_subgroup_vote: { core: Infinity, extension: "VK_EXT_shader_subgroup_vote" },
  ...Object.fromEntries(
    [
      "AMD_gcn_shader",
      "AMD_shader_ballot",
      "AMD_shader_trinary_minmax",
      "NV_shader_subgroup_partitioned",
    ].map((name) => [`SPV_${name}`, { core: Infinity, extension: `VK_${name}` }]),
  ),
};

/** Extensions with no feature to turn on. The portability subset must be enabled wherever it is offered. */
export const PLAIN_EXTENSIONS: readonly Availability[] = [
  FLOAT_CONTROLS,
  ...Object.values(SHADER_EXTENSIONS),
  ...[MEMORY_BUDGET, "VK_KHR_portability_subset"].map((extension) => ({
    core: Infinity,
    extension,
  })),
];
