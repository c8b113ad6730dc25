import { FEATURE_GROUPS, type Availability } from "./features.ts";
import { enumerate, query } from "./ffi.ts";
import type { VulkanInstance } from "./instance.ts";
import type { Structures } from "./vulkan.generated.ts";

/** A `VkPhysicalDevice`, and the questions that can be put to it. */
export class PhysicalDevice {
  readonly properties: Structures["VkPhysicalDeviceProperties"];
  /** The version that both it and its instance have. */
  readonly apiVersion: number;
  readonly extensions: readonly string[];

  constructor(
    readonly instance: VulkanInstance,
    readonly handle: bigint,
  ) {
    const { vk } = instance;
    this.properties = this.currentProperties();
    this.apiVersion = Math.min(this.properties.apiVersion, instance.apiVersion);
    this.extensions = enumerate("VkExtensionProperties", (count, output) =>
      vk.vkEnumerateDeviceExtensionProperties(handle, null, count, output),
    )
      .map(({ extensionName }) => extensionName)
      .sort();
  }

  currentProperties(): Structures["VkPhysicalDeviceProperties"] {
    return query("VkPhysicalDeviceProperties", (output) =>
      this.instance.vk.vkGetPhysicalDeviceProperties(this.handle, output),
    );
  }

  has({ core, extension }: Availability): boolean {
    return this.apiVersion >= core || (extension !== undefined && this.extensions.includes(extension));
  }

  moreProperties<Name extends keyof Structures>(
    name: Name,
    availability: Availability,
  ): Structures[Name] | undefined {
    const { vk } = this.instance;
    if (!this.has(availability) || !("vkGetPhysicalDeviceProperties2" in vk)) return undefined;
    return query(name, (next) =>
      query(
        "VkPhysicalDeviceProperties2",
        (output) => vk.vkGetPhysicalDeviceProperties2(this.handle, output),
        next,
      ),
    );
  }

  features(): Record<string, boolean> {
    const { vk } = this.instance;
    const groups = FEATURE_GROUPS.filter(
      (group) => this.has(group) && "vkGetPhysicalDeviceFeatures2" in vk,
    ).map(({ structure }) =>
      query(structure, (next) =>
        query(
          "VkPhysicalDeviceFeatures2",
          (output) => vk.vkGetPhysicalDeviceFeatures2(this.handle, output),
          next,
        ),
      ),
    );
    const core = query("VkPhysicalDeviceFeatures", (output) =>
      vk.vkGetPhysicalDeviceFeatures(this.handle, output),
    );
    return Object.fromEntries(
      [core, ...groups].flatMap(membersOf).map(([name, value]) => [name, value !== 0]),
    );
  }

  queueFamilies(): Structures["VkQueueFamilyProperties"][] {
    return enumerate("VkQueueFamilyProperties", (count, output) =>
      this.instance.vk.vkGetPhysicalDeviceQueueFamilyProperties(this.handle, count, output),
    );
  }

  memory(): Structures["VkPhysicalDeviceMemoryProperties"] {
    return query("VkPhysicalDeviceMemoryProperties", (output) =>
      this.instance.vk.vkGetPhysicalDeviceMemoryProperties(this.handle, output),
    );
  }

  /** Only for a device with `VK_EXT_memory_budget`. */
  memoryBudget(): Structures["VkPhysicalDeviceMemoryBudgetPropertiesEXT"] {
    return query("VkPhysicalDeviceMemoryBudgetPropertiesEXT", (next) =>
      query(
        "VkPhysicalDeviceMemoryProperties2",
        (output) => this.instance.vk.vkGetPhysicalDeviceMemoryProperties2(this.handle, output),
        next,
      ),
    );
  }
}

/** A structure's members, without those that only link it into a chain. */
export function membersOf(structure: object): [string, unknown][] {
  return Object.entries(structure).filter(([name]) => name !== "sType" && name !== "pNext");
}
