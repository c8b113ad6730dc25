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
  return faultIs("full") ? VK_ERROR_OUT_OF_DEVICE_MEMORY : realAllocate(device, info, allocator, memory);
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
  REPLACE(vkCmdCopyBuffer, realCopy, copy);
  return function;
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name) {
  PFN_vkVoidFunction function = ((PFN_vkGetInstanceProcAddr)real(__func__))(instance, name);
  REPLACE(vkGetDeviceProcAddr, getDeviceFunction, deviceFunction);
  REPLACE(vkGetPhysicalDeviceProperties2, realGetProperties, getProperties);
  return function;
}

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
  return ((VkResult(*)(uint32_t *))real(__func__))(version);
}
