import koffi from "koffi";
import { DeviceError } from "../protocol/device.ts";
import { bindCommands, chain, createHandle, decode, enumerate, structure } from "./ffi.ts";
import type { ProcAddressLookup } from "./loader.ts";
import { VULKAN_1_0, VULKAN_1_3 } from "./versions.ts";
import {
  GLOBAL_COMMANDS,
  INSTANCE_COMMANDS,
  VK,
  type GlobalCommands,
  type InstanceCommands,
} from "./vulkan.generated.ts";

const VALIDATION_LAYER = "VK_LAYER_KHRONOS_validation";
const PORTABILITY = "VK_KHR_portability_enumeration";
const MessengerCallback = koffi.pointer(koffi.proto("uint32_t", ["int32_t", "uint32_t", "void *", "void *"]));

function findVersion(global: Partial<GlobalCommands>): number {
  const version = Uint32Array.of(VULKAN_1_0);
  global.vkEnumerateInstanceVersion?.(version);
  return Math.min(version[0] ?? VULKAN_1_0, VULKAN_1_3);
}

function requireValidationLayer(global: GlobalCommands): void {
  const layers = enumerate("VkLayerProperties", (count, output) =>
    global.vkEnumerateInstanceLayerProperties(count, output),
  );
  if (layers.some(({ layerName }) => layerName === VALIDATION_LAYER)) return;
  throw new DeviceError(
    "request",
    "the Vulkan validation layer is not installed",
    "install vulkan-validationlayers or the Vulkan SDK",
  );
}

/** A `VkInstance`. With `onMessage` it has the validation layer, with its checks of synchronization. */
export class VulkanInstance {
  readonly handle: bigint;
  readonly vk: InstanceCommands;
  readonly apiVersion: number;
  private messenger: { readonly handle: bigint; readonly callback: bigint } | undefined;

  constructor(entry: ProcAddressLookup, onMessage?: (message: string) => void) {
    const global = bindCommands<GlobalCommands>(GLOBAL_COMMANDS, (name) => entry(null, name));
    this.apiVersion = findVersion(global);
    if (onMessage) requireValidationLayer(global);
    // Without this the loader hides MoltenVK.
    const hasPortability = enumerate("VkExtensionProperties", (count, output) =>
      global.vkEnumerateInstanceExtensionProperties(null, count, output),
    ).some(({ extensionName }) => extensionName === PORTABILITY);
    const layers = onMessage ? [VALIDATION_LAYER] : [];
    const extensions = [
      ...(hasPortability ? [PORTABILITY] : []),
      ...(onMessage ? ["VK_EXT_debug_utils", "VK_EXT_validation_features"] : []),
    ];
    const synchronization = chain("VkValidationFeaturesEXT", {
      enabledValidationFeatureCount: 1,
      pEnabledValidationFeatures: [VK.VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT],
    });
    const info = structure("VkInstanceCreateInfo", {
      pNext: onMessage ? synchronization : null,
      flags: hasPortability ? VK.INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR : 0,
      pApplicationInfo: structure("VkApplicationInfo", {
        pApplicationName: "Scoria",
        apiVersion: this.apiVersion,
      }),
      enabledLayerCount: layers.length,
      ppEnabledLayerNames: layers,
      enabledExtensionCount: extensions.length,
      ppEnabledExtensionNames: extensions,
    });
    this.handle = createHandle((output) => global.vkCreateInstance(info, null, output));
    this.vk = bindCommands<InstanceCommands>(INSTANCE_COMMANDS, (name) => entry(this.handle, name));
    if (onMessage) this.listen(onMessage);
  }

  destroy(): void {
    if (this.messenger) {
      this.vk.vkDestroyDebugUtilsMessengerEXT(this.handle, this.messenger.handle, null);
      koffi.unregister(this.messenger.callback);
    }
    this.vk.vkDestroyInstance(this.handle, null);
  }

  private listen(onMessage: (message: string) => void): void {
    const callback = koffi.register((_severity: number, _types: number, data: bigint): number => {
      onMessage(decode("VkDebugUtilsMessengerCallbackDataEXT", data).pMessage ?? "");
      return 0;
    }, MessengerCallback);
    const info = structure("VkDebugUtilsMessengerCreateInfoEXT", {
      messageSeverity:
        VK.DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK.DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
      messageType:
        VK.DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT | VK.DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
      pfnUserCallback: callback,
    });
    const handle = createHandle((output) =>
      this.vk.vkCreateDebugUtilsMessengerEXT(this.handle, info, null, output),
    );
    this.messenger = { handle, callback };
  }
}
