import { traitsOf } from "../../native/drivers.ts";
import type { DeviceDescription } from "../../protocol/device.ts";

/** About how many invocations a device runs at once. That sizes the first slice of a long dispatch. */
export function widthOf(description: DeviceDescription): number {
  return traitsOf({ ...description, subgroupSize: "fixed" }).width;
}
