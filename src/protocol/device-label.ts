import type { DeviceDescription } from "./device.ts";

/**
 * "llvmpipe (CPU device)". The brackets in a CPU driver's name hold only its compiler's version, so they are
 * dropped.
 */
export function deviceLabel({ name, type }: Pick<DeviceDescription, "name" | "type">): string {
  return type === "cpu" ? `${name.replace(/( Device)? \(.*$/, "")} (CPU device)` : name;
}
