// The part of faulty-driver.c that gives wrong answers and reports no error.
#include <stdlib.h>

enum { OP_NOT = 200, OP_BIT_COUNT = 205, OP_CONTROL_BARRIER = 224, OP_ATOMIC_ADD = 234 };
enum { OP_ATOMIC_XOR = 242, OP_GROUP_ADD = 349, OP_GROUP_MAX = 357 };

static void failAtBarrier(void) {
  if (faultIs("crash-on-barriers")) raise(SIGSEGV);
  if (!faultIs("hang-on-barriers")) return;
  fclose(fopen(FAULT_FILE ".hung", "w"));
  for (;;) pause();
}

static PFN_vkCreateShaderModule realCreateModule;
static VkResult createModule(VkDevice device, const VkShaderModuleCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkShaderModule *module) {
  int popcount = faultIs("popcount"), barriers = faultIs("barriers");
  int atomics = faultIs("atomics"), sums = faultIs("subgroup-sums");
  uint32_t *words = memcpy(malloc(info->codeSize), info->pCode, 20), *end = words + 5;
  for (size_t at = 5, count; at < info->codeSize / 4; at += count) {
    uint32_t op = info->pCode[at] & 0xffff;
    count = info->pCode[at] >> 16;
    memcpy(end, info->pCode + at, 4 * count);
    if (op == OP_CONTROL_BARRIER) failAtBarrier();
    if (op == OP_CONTROL_BARRIER && barriers) continue;
    if (op == OP_BIT_COUNT && popcount) op = OP_NOT;
    if (op == OP_ATOMIC_ADD && atomics) op = OP_ATOMIC_XOR;
    if (op == OP_GROUP_ADD && sums) op = OP_GROUP_MAX;
    *end = count << 16 | op;
    end += count;
  }
  VkShaderModuleCreateInfo changed = *info;
  changed.pCode = words;
  changed.codeSize = 4 * (end - words);
  VkResult result = realCreateModule(device, &changed, allocator, module);
  free(words);
  return result;
}

static PFN_vkGetQueryPoolResults realGetResults;
static VkResult getResults(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count, size_t size,
                           void *data, VkDeviceSize stride, VkQueryResultFlags flags) {
  VkResult result = realGetResults(device, pool, first, count, size, data, stride, flags);
  int zero = faultIs("zero-timestamps"), slow = faultIs("slow-timestamps");
  for (uint32_t index = 0; index < count; index++) {
    uint64_t *time = (uint64_t *)((char *)data + index * stride);
    *time = zero ? 0 : slow ? *time / 10 : *time;
  }
  return result;
}

static PFN_vkCmdCopyBuffer realCopy;
static void copy(VkCommandBuffer commands, VkBuffer from, VkBuffer to, uint32_t count, const VkBufferCopy *regions) {
  for (uint32_t index = 0; index < count; index++) {
    VkBufferCopy region = regions[index];
    if (region.size > 256 && faultIs("short-copies")) region.size &= ~255ull;
    realCopy(commands, from, to, 1, &region);
  }
}

static PFN_vkCmdDispatchBase realDispatchBase;
static void dispatchBase(VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z, uint32_t width,
                         uint32_t height, uint32_t depth) {
  realDispatchBase(commands, x, y, faultIs("slice-base") ? 0 : z, width, height, depth);
}

static PFN_vkGetPhysicalDeviceProperties2 realGetProperties;
static void getProperties(VkPhysicalDevice device, VkPhysicalDeviceProperties2 *properties) {
  realGetProperties(device, properties);
  for (VkBaseOutStructure *next = properties->pNext; next && faultIs("subgroup-size"); next = next->pNext)
    if (next->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_PROPERTIES)
      ((VkPhysicalDeviceSubgroupProperties *)next)->subgroupSize = 32;
}
