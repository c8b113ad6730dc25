import {
  DeviceError,
  type DeviceDescription,
  type DeviceType,
  type QueueFamily,
} from "../protocol/device.ts";

const TYPE_ORDER: readonly DeviceType[] = ["discrete", "integrated", "virtual", "other", "cpu"];

type Rankable = Pick<DeviceDescription, "type" | "unusable" | "borrowedFrom" | "memoryHeaps">;

function localBytes({ memoryHeaps }: Rankable): number {
  return Math.max(0, ...memoryHeaps.filter(({ deviceLocal }) => deviceLocal).map(({ size }) => size));
}

/** Orders devices best first: usable, installed, discrete, and then by memory. */
export function compareDevices(a: Rankable, b: Rankable): number {
  return (
    Number(a.unusable !== undefined) - Number(b.unusable !== undefined) ||
    Number(a.borrowedFrom !== undefined) - Number(b.borrowedFrom !== undefined) ||
    TYPE_ORDER.indexOf(a.type) - TYPE_ORDER.indexOf(b.type) ||
    localBytes(b) - localBytes(a)
  );
}

function searchText({ name, driver }: DeviceDescription): string {
  // Mesa's CPU driver is known as lavapipe, and calls itself llvmpipe.
  return `${name} ${driver.name}`.toLowerCase().replace("llvmpipe", "llvmpipe lavapipe");
}

/** The best device that `wanted` names: by its index, its whole name, or a part of its or its driver's name. */
export function matchDevice(
  devices: readonly DeviceDescription[],
  wanted: string | number = 0,
): DeviceDescription | undefined {
  const text = String(wanted).trim().toLowerCase();
  const byIndex = /^\d+$/.test(text) ? devices[Number(text)] : undefined;
  // A longer number is a model, such as 4090.
  if (byIndex || /^-?\d{1,2}$/.test(text)) return byIndex;
  return (
    devices.find(({ name }) => name.toLowerCase() === text) ??
    devices.find((device) => searchText(device).includes(text))
  );
}

const HOW_TO_GET_A_DRIVER: Partial<Record<NodeJS.Platform, string>> = {
  darwin: "run `brew install molten-vk vulkan-loader` to use the GPU, or install Chrome for a CPU device",
  win32: "install the newest driver from your GPU's maker, or install Chrome or Edge for a CPU device",
};

export function noDeviceError(driversAreChosen: boolean): DeviceError {
  return new DeviceError(
    "no-device",
    "no Vulkan device was found",
    driversAreChosen
      ? "VK_ICD_FILENAMES or a variable like it chooses the drivers; correct it, or unset it"
      : (HOW_TO_GET_A_DRIVER[process.platform] ??
          "install your GPU's Vulkan driver; without a GPU, install Chromium or mesa-vulkan-drivers"),
  );
}

/** Like `matchDevice`, but says why there is none to use. */
export function chooseDevice(
  devices: readonly DeviceDescription[],
  wanted?: string | number,
): DeviceDescription {
  const device = matchDevice(devices, wanted);
  const known = `the devices are ${devices.map(({ index, name }) => `${index}: ${name}`).join(", ")}`;
  if (!device) throw new DeviceError("no-device", `there is no device "${wanted}"`, known);
  if (device.unusable)
    throw new DeviceError("no-device", `${device.name} cannot be used: ${device.unusable}`, known);
  return device;
}

/** One queue does all the work, so no buffer changes owner. It must compute, and should have timestamps. */
export function chooseQueueFamily(families: readonly QueueFamily[]): QueueFamily {
  const computing = families.filter(
    ({ capabilities, count }) => count > 0 && capabilities.includes("compute"),
  );
  const family = computing.find(({ timestampValidBits }) => timestampValidBits > 0) ?? computing[0];
  if (!family) throw new DeviceError("no-device", "the device has no compute queue");
  return family;
}
