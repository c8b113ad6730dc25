/** The commands that Scoria calls, without their `vk`. The structures that they mention come with them. */
export const COMMANDS = {
  Global: ["EnumerateInstanceVersion", "EnumerateInstanceLayerProperties", "EnumerateInstanceExtensionProperties", "CreateInstance"],
  Instance: [
    "DestroyInstance", "CreateDebugUtilsMessengerEXT", "DestroyDebugUtilsMessengerEXT", "EnumeratePhysicalDevices",
    "EnumerateDeviceExtensionProperties", "GetPhysicalDeviceProperties", "GetPhysicalDeviceProperties2",
    "GetPhysicalDeviceFeatures", "GetPhysicalDeviceFeatures2", "GetPhysicalDeviceMemoryProperties",
    "GetPhysicalDeviceMemoryProperties2", "GetPhysicalDeviceQueueFamilyProperties", "CreateDevice", "GetDeviceProcAddr",
  ],
  Device: [
    "DestroyDevice", "GetDeviceQueue", "QueueSubmit", "CreateFence", "DestroyFence", "ResetFences", "WaitForFences",
    "AllocateMemory", "FreeMemory", "MapMemory", "FlushMappedMemoryRanges", "InvalidateMappedMemoryRanges",
    "CreateBuffer", "DestroyBuffer", "GetBufferMemoryRequirements2", "BindBufferMemory", "GetBufferDeviceAddress",
    "CreateShaderModule", "DestroyShaderModule", "CreateComputePipelines", "DestroyPipeline", "CreatePipelineLayout",
    "DestroyPipelineLayout", "CreateDescriptorSetLayout", "DestroyDescriptorSetLayout", "CreateDescriptorPool",
    "DestroyDescriptorPool", "AllocateDescriptorSets", "UpdateDescriptorSets", "CreateQueryPool", "DestroyQueryPool",
    "GetQueryPoolResults", "CreateCommandPool", "DestroyCommandPool", "AllocateCommandBuffers", "BeginCommandBuffer",
    "EndCommandBuffer", "ResetCommandBuffer", "CmdBindPipeline", "CmdBindDescriptorSets", "CmdPushConstants", "CmdDispatch",
    "CmdCopyBuffer", "CmdFillBuffer", "CmdPipelineBarrier", "CmdResetQueryPool", "CmdWriteTimestamp", "CmdExecuteCommands",
  ],
} as const;

/** Structures that are reached only through `pNext` or a callback. */
export const CHAINED_STRUCTURES: readonly string[] = [
  "DebugUtilsMessengerCallbackDataEXT", "ValidationFeaturesEXT", "MemoryAllocateFlagsInfo", "MemoryDedicatedAllocateInfo",
  "MemoryDedicatedRequirements", "PhysicalDeviceMemoryBudgetPropertiesEXT", "PhysicalDeviceDriverProperties",
  "PhysicalDeviceSubgroupProperties", "PhysicalDeviceFloatControlsProperties", "PhysicalDeviceMaintenance3Properties",
  "PhysicalDeviceMaintenance4Properties", "PhysicalDeviceMaintenance4Features", "PhysicalDevice8BitStorageFeatures",
  "PhysicalDevice16BitStorageFeatures", "PhysicalDeviceVariablePointersFeatures", "PhysicalDeviceShaderAtomicInt64Features",
  "PhysicalDeviceShaderFloat16Int8Features", "PhysicalDeviceScalarBlockLayoutFeatures",
  "PhysicalDeviceUniformBufferStandardLayoutFeatures", "PhysicalDeviceShaderSubgroupExtendedTypesFeatures",
  "PhysicalDeviceBufferDeviceAddressFeatures", "PhysicalDeviceVulkanMemoryModelFeatures",
  "PhysicalDeviceShaderAtomicFloatFeaturesEXT", "PhysicalDeviceShaderIntegerDotProductFeatures",
  "PhysicalDeviceZeroInitializeWorkgroupMemoryFeatures",
];

/** The enumerations whose values are written out. */
export const ENUMERATIONS: readonly string[] = [
  "Result", "PhysicalDeviceType", "InstanceCreateFlagBits", "QueueFlagBits", "MemoryPropertyFlagBits", "MemoryHeapFlagBits",
  "MemoryAllocateFlagBits", "BufferUsageFlagBits", "AccessFlagBits", "PipelineStageFlagBits", "ShaderStageFlagBits",
  "SubgroupFeatureFlagBits", "DescriptorType", "PipelineBindPoint", "QueryType", "QueryResultFlagBits", "CommandBufferLevel",
  "CommandPoolCreateFlagBits", "CommandBufferUsageFlagBits", "ShaderFloatControlsIndependence",
  "DebugUtilsMessageSeverityFlagBitsEXT", "DebugUtilsMessageTypeFlagBitsEXT", "ValidationFeatureEnableEXT",
];

/** The extensions whose additions to those enumerations are written out, besides the core's. */
export const EXTENSIONS: readonly string[] = ["VK_KHR_portability_enumeration"];
