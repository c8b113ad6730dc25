// The least that a Vulkan host can do for a dispatch: submit a recorded command buffer and wait for its fence.
// Usage: empty-dispatch SHADER.spv DEVICE_NAME QUEUE_FAMILY DISPATCHES_PER_SUBMISSION
// For each count on standard input, it submits that many times and prints the median in ns.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <vulkan/vulkan.h>

#define CHECK(call) do { if ((call) < 0) { fprintf(stderr, "%s failed\n", #call); exit(1); } } while (0)
#define MOST 16

static VkPhysicalDevice find_device(VkInstance instance, const char *name) {
  VkPhysicalDevice devices[MOST];
  uint32_t count = MOST;
  CHECK(vkEnumeratePhysicalDevices(instance, &count, devices));
  for (uint32_t index = 0; index < count; index++) {
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(devices[index], &properties);
    if (strcmp(properties.deviceName, name) == 0) return devices[index];
  }
  fprintf(stderr, "no device is called %s\n", name);
  exit(1);
}

static VkPipeline build_pipeline(VkDevice device, const char *path) {
  static uint32_t words[4096];
  FILE *file = fopen(path, "rb");
  CHECK(file ? 0 : -1);
  VkShaderModuleCreateInfo code = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = fread(words, 1, sizeof words, file), .pCode = words};
  fclose(file);
  VkComputePipelineCreateInfo info = {
      VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
      .stage = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_COMPUTE_BIT, .pName = "main"}};
  VkPipelineLayoutCreateInfo layout = {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO};
  VkPipeline pipeline;
  CHECK(vkCreateShaderModule(device, &code, NULL, &info.stage.module));
  CHECK(vkCreatePipelineLayout(device, &layout, NULL, &info.layout));
  CHECK(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
  return pipeline;
}

static VkCommandBuffer record(VkDevice device, uint32_t family, VkPipeline pipeline, int dispatches) {
  VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, .queueFamilyIndex = family};
  VkCommandBufferAllocateInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandBufferCount = 1};
  VkCommandBufferBeginInfo begin = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
  VkCommandBuffer commands;
  CHECK(vkCreateCommandPool(device, &pool, NULL, &info.commandPool));
  CHECK(vkAllocateCommandBuffers(device, &info, &commands));
  CHECK(vkBeginCommandBuffer(commands, &begin));
  vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
  VkMemoryBarrier barrier = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, .srcAccessMask = VK_ACCESS_SHADER_WRITE_BIT,
                             .dstAccessMask = VK_ACCESS_SHADER_READ_BIT | VK_ACCESS_SHADER_WRITE_BIT};
  VkPipelineStageFlags stage = VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT;
  for (int turn = 0; turn < dispatches; turn++) {
    if (turn > 0) vkCmdPipelineBarrier(commands, stage, stage, 0, 1, &barrier, 0, NULL, 0, NULL);
    vkCmdDispatch(commands, 1, 1, 1);
  }
  CHECK(vkEndCommandBuffer(commands));
  return commands;
}

static long long now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000LL + time.tv_nsec;
}

static int compare(const void *a, const void *b) {
  long long difference = *(const long long *)a - *(const long long *)b;
  return (difference > 0) - (difference < 0);
}

int main(int argument_count, char **arguments) {
  CHECK(argument_count - 5);
  VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_1};
  VkInstanceCreateInfo instance_info = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
  VkInstance instance;
  CHECK(vkCreateInstance(&instance_info, NULL, &instance));

  uint32_t family = atoi(arguments[3]);
  float priority = 1;
  VkDeviceQueueCreateInfo queue_info = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueFamilyIndex = family, .queueCount = 1, .pQueuePriorities = &priority};
  VkDeviceCreateInfo device_info = {VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue_info};
  VkDevice device;
  VkQueue queue;
  CHECK(vkCreateDevice(find_device(instance, arguments[2]), &device_info, NULL, &device));
  vkGetDeviceQueue(device, family, 0, &queue);

  VkCommandBuffer commands = record(device, family, build_pipeline(device, arguments[1]), atoi(arguments[4]));
  VkSubmitInfo submission = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
  VkFenceCreateInfo fence_info = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
  VkFence fence;
  CHECK(vkCreateFence(device, &fence_info, NULL, &fence));

  for (int count; scanf("%d", &count) == 1 && count > 0;) {
    long long *times = malloc(count * sizeof *times);
    for (int turn = 0; turn < count; turn++) {
      long long start = now();
      CHECK(vkQueueSubmit(queue, 1, &submission, fence));
      CHECK(vkWaitForFences(device, 1, &fence, VK_TRUE, UINT64_MAX));
      CHECK(vkResetFences(device, 1, &fence));
      times[turn] = now() - start;
    }
    qsort(times, count, sizeof *times, compare);
    printf("%lld\n", times[count / 2]);
    fflush(stdout);
    free(times);
  }
  return 0;
}
