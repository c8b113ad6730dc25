import { release } from "node:os";
import type { DeviceDescription, QueueFamily } from "../protocol/device.ts";
import type { TexelFormat } from "../protocol/resources.ts";
import { chooseQueueFamily } from "./device-choice.ts";
import type { FoundDevice } from "./discovery.ts";
import { macOsOf, traitsOf, type DriverIdentity, type Traits } from "./drivers.ts";
import { FEATURE_GROUPS, PLAIN_EXTENSIONS, USED_CORE_FEATURES } from "./features.ts";
import { bindCommands, chain, createHandle, structure, type Pointer } from "./ffi.ts";
import { readFormatFeatures, type FormatFeatures } from "./formats.ts";
import type { PhysicalDevice } from "./physical-device.ts";
import { readSubgroupControl, type SubgroupControl } from "./subgroups.ts";
import { DEVICE_COMMANDS, type DeviceCommands } from "./vulkan.generated.ts";

/** A `VkDevice` with one compute queue, and every feature that it has and a compute shader can need. */
export class Device {
  readonly physical: PhysicalDevice;
  readonly description: DeviceDescription;
  readonly family: QueueFamily;
  readonly enabledFeatures: ReadonlySet<string>;
  readonly subgroupControl: SubgroupControl;
  readonly identity: DriverIdentity;
  readonly traits: Traits;
  readonly handle: bigint;
  readonly vk: DeviceCommands;
  private readonly formats = new Map<string, FormatFeatures>();

  /** With `posingAs`, it is treated by the rules for that driver. */
  constructor({ physical, description }: FoundDevice, posingAs?: Partial<DriverIdentity>) {
    this.physical = physical;
    this.description = description;
    this.subgroupControl = readSubgroupControl(physical, description.features);
    const { type, vendorId, driver } = description;
    const macOs = macOsOf(process.platform, release());
    this.identity = { type, vendorId, driver, macOs, subgroupSize: this.subgroupControl.choice, ...posingAs };
    this.traits = traitsOf(this.identity);
    this.family = chooseQueueFamily(description.queueFamilies);
    const supported = (names: readonly string[]): string[] =>
      names.filter((name) => description.features[name]);
    const switchesOf = (names: readonly string[]): Record<string, number> =>
      Object.fromEntries(supported(names).map((name) => [name, 1]));
    const groups = FEATURE_GROUPS.filter(
      ({ used, allOrNone }) => supported(used).length >= (allOrNone ? used.length : 1),
    );
    this.enabledFeatures = new Set(supported([...USED_CORE_FEATURES, ...groups.flatMap(({ used }) => used)]));
    const extensions = [...groups, ...PLAIN_EXTENSIONS]
      .filter((each) => physical.apiVersion < each.core && physical.has(each))
      .flatMap(({ extension }) => extension ?? []);
    const info = structure("VkDeviceCreateInfo", {
      pNext: groups.reduce<Pointer>(
        (pNext, group) => chain(group.structure, { pNext, ...switchesOf(group.used) }),
        null,
      ),
      queueCreateInfoCount: 1,
      pQueueCreateInfos: [
        structure("VkDeviceQueueCreateInfo", {
          queueFamilyIndex: this.family.index,
          queueCount: 1,
          pQueuePriorities: [1],
        }),
      ],
      enabledExtensionCount: extensions.length,
      ppEnabledExtensionNames: extensions,
      pEnabledFeatures: switchesOf(USED_CORE_FEATURES),
    });
    const { vk } = physical.instance;
    this.handle = createHandle((output) => vk.vkCreateDevice(physical.handle, info, null, output));
    this.vk = bindCommands<DeviceCommands>(DEVICE_COMMANDS, (name) =>
      vk.vkGetDeviceProcAddr(this.handle, name),
    );
  }

  /**
   * A limit by its Vulkan name, on one axis if it has several. A limit that the device does not report
   * is unbounded.
   */
  limit(name: string, axis = 0): number {
    const value = this.description.limits[name];
    return (typeof value === "object" ? value[axis] : value) ?? Infinity;
  }

  formatFeatures(format: TexelFormat): FormatFeatures {
    if (!this.formats.has(format.name))
      this.formats.set(format.name, readFormatFeatures(this.physical, format));
    return this.formats.get(format.name)!;
  }

  destroy(): void {
    this.vk.vkDestroyDevice(this.handle, null);
  }
}
