import type { DeviceDescription } from "./device.ts";

/** The brackets in a CPU driver's name hold only its compiler's version, so they are dropped. */
export function deviceName({ name, type }: Pick<DeviceDescription, "name" | "type">): string {
  return type === "cpu" ? name.replace(/( Device)? \(.*$/, "") : name;
}

/** "llvmpipe (CPU device)". */
export function deviceLabel(device: Pick<DeviceDescription, "name" | "type">): string {
  return device.type === "cpu" ? `${deviceName(device)} (CPU device)` : device.name;
}
