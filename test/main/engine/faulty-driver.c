// A Vulkan driver that passes everything on to a real one, until the file FAULT_FILE names a fault.
#include <dlfcn.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vulkan.h>

static PFN_vkGetDeviceProcAddr getDeviceFunction;

static void *real(const char *name) { return dlsym(dlopen(REAL_DRIVER, RTLD_NOW), name); }

static int faultIs(const char *fault) {
  char text[32] = "";
  FILE *file = fopen(FAULT_FILE, "r");
  if (!file) return 0;
  fread(text, 1, sizeof text - 1, file);
  fclose(file);
  return strcmp(text, fault) == 0;
}

static PFN_vkCreateComputePipelines realCreatePipelines;
static VkResult createPipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                const VkComputePipelineCreateInfo *infos,
                                const VkAllocationCallbacks *allocator, VkPipeline *pipelines) {
  if (faultIs("hang")) for (;;) pause();
  if (faultIs("crash")) raise(SIGSEGV);
  return realCreatePipelines(device, cache, count, infos, allocator, pipelines);
}

static PFN_vkQueueSubmit realSubmit;
static VkResult submit(VkQueue queue, uint32_t count, const VkSubmitInfo *infos, VkFence fence) {
  return faultIs("lost") ? VK_ERROR_DEVICE_LOST : realSubmit(queue, count, infos, fence);
}

static PFN_vkAllocateMemory realAllocate;
static VkResult allocate(VkDevice device, const VkMemoryAllocateInfo *info,
                         const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
  VkMemoryAllocateInfo ofOnlyType = *info;
  ofOnlyType.memoryTypeIndex = 0;
  return faultIs("full") ? VK_ERROR_OUT_OF_DEVICE_MEMORY : realAllocate(device, &ofOnlyType, allocator, memory);
}

// A "small" device has 64 MiB of its own, and the host's memory as a second type.
static PFN_vkGetPhysicalDeviceMemoryProperties realMemory;
static void memory(VkPhysicalDevice device, VkPhysicalDeviceMemoryProperties *found) {
  realMemory(device, found);
  if (!faultIs("small")) return;
  found->memoryTypeCount = found->memoryHeapCount = 2;
  found->memoryTypes[1] = (VkMemoryType){found->memoryTypes[0].propertyFlags & ~VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, 1};
  found->memoryHeaps[1] = (VkMemoryHeap){found->memoryHeaps[0].size, 0};
  found->memoryHeaps[0].size = 64 << 20;
}

static PFN_vkGetBufferMemoryRequirements2 realRequirements;
static void requirements(VkDevice device, const VkBufferMemoryRequirementsInfo2 *info, VkMemoryRequirements2 *found) {
  realRequirements(device, info, found);
  if (faultIs("small")) found->memoryRequirements.memoryTypeBits = 3;
}

#include "lies.h"

#define REPLACE(vulkanName, original, replacement) \
  if (function && strcmp(name, #vulkanName) == 0) \
  return original = (PFN_##vulkanName)function, (PFN_vkVoidFunction)replacement

static PFN_vkVoidFunction deviceFunction(VkDevice device, const char *name) {
  PFN_vkVoidFunction function = getDeviceFunction(device, name);
  REPLACE(vkCreateComputePipelines, realCreatePipelines, createPipelines);
  REPLACE(vkQueueSubmit, realSubmit, submit);
  REPLACE(vkAllocateMemory, realAllocate, allocate);
  REPLACE(vkCreateShaderModule, realCreateModule, createModule);
  REPLACE(vkGetQueryPoolResults, realGetResults, getResults);
  REPLACE(vkCmdDispatchBase, realDispatchBase, dispatchBase);
  REPLACE(vkCmdCopyBuffer, realCopy, copy);
  REPLACE(vkGetBufferMemoryRequirements2, realRequirements, requirements);
  return function;
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name) {
  PFN_vkVoidFunction function = ((PFN_vkGetInstanceProcAddr)real(__func__))(instance, name);
  REPLACE(vkGetDeviceProcAddr, getDeviceFunction, deviceFunction);
  REPLACE(vkGetPhysicalDeviceProperties2, realGetProperties, getProperties);
  REPLACE(vkGetPhysicalDeviceMemoryProperties, realMemory, memory);
  return function;
}

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
  return ((VkResult(*)(uint32_t *))real(__func__))(version);
}
