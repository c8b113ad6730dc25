import koffi, { type LibraryHandle } from "koffi";
import type { Handle } from "./ffi.ts";

/** `vkGetInstanceProcAddr`, from which every other command is found. */
export type ProcAddressLookup = (instance: Handle, name: string) => Handle;

export const LOADER_NAME: string =
  process.platform === "win32"
    ? "vulkan-1.dll"
    : process.platform === "darwin"
      ? "libvulkan.1.dylib"
      : "libvulkan.so.1";

/** Where the system's loader may be, in the order to try. */
export function loaderPaths(): string[] {
  if (process.platform !== "darwin") return [LOADER_NAME];
  // An app started from the Finder searches neither Homebrew's folders nor the SDK's.
  const sdk = process.env.VULKAN_SDK;
  const folders = ["", ...(sdk ? [`${sdk}/lib/`] : []), "/opt/homebrew/lib/", "/usr/local/lib/"];
  return [LOADER_NAME, "libMoltenVK.dylib"].flatMap((name) => folders.map((folder) => folder + name));
}

/** koffi unloads a library that nothing refers to, and the commands found through it do not count. */
const libraries = new Map<string, LibraryHandle>();

function tryEntryPoint(path: string, symbol: string): ProcAddressLookup | undefined {
  try {
    const library = libraries.get(path) ?? koffi.load(path);
    libraries.set(path, library);
    return library.func(symbol, "void *", ["void *", "const char *"]) as ProcAddressLookup;
  } catch {
    return undefined;
  }
}

/** Opens the first of `paths` that is a Vulkan loader or a driver. */
export function openLibrary(paths: readonly string[]): ProcAddressLookup | undefined {
  for (const path of paths) {
    const entry =
      tryEntryPoint(path, "vkGetInstanceProcAddr") ?? tryEntryPoint(path, "vk_icdGetInstanceProcAddr");
    if (entry) return entry;
  }
  return undefined;
}

/** True when the user has told the loader which drivers to use. */
export function driversAreChosen(): boolean {
  const { VK_DRIVER_FILES, VK_ICD_FILENAMES, VK_LOADER_DRIVERS_SELECT, VK_LOADER_DRIVERS_DISABLE } =
    process.env;
  return Boolean(
    VK_DRIVER_FILES || VK_ICD_FILENAMES || VK_LOADER_DRIVERS_SELECT || VK_LOADER_DRIVERS_DISABLE,
  );
}

/** Runs `action` with the loader seeing only the driver of `manifest`. */
export function withDriver<Result>(manifest: string | undefined, action: () => Result): Result {
  if (manifest === undefined) return action();
  return withVariables({ VK_DRIVER_FILES: manifest, VK_ICD_FILENAMES: manifest }, action);
}

/** Runs `action` with these environment variables, which loaders and drivers read. */
export function withVariables<Result>(
  variables: Readonly<Record<string, string>>,
  action: () => Result,
): Result {
  const saved = Object.keys(variables).map((name) => ({ name, value: process.env[name] }));
  Object.assign(process.env, variables);
  try {
    return action();
  } finally {
    for (const { name, value } of saved) {
      if (value === undefined) Reflect.deleteProperty(process.env, name);
      else process.env[name] = value;
    }
  }
}
