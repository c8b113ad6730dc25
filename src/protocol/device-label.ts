import type { DeviceDescription } from "./device.ts";

/** "llvmpipe (CPU device)". A CPU driver's own brackets only name its compiler. */
export function deviceLabel({ name, type }: Pick<DeviceDescription, "name" | "type">): string {
  return type === "cpu" ? `${name.replace(/( Device)? \(.*$/, "")} (CPU device)` : name;
}
