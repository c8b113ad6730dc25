import type { Device } from "../../native/device.ts";
import type { Executable } from "../../native/executables.ts";
import type { PipelineRequest } from "../../native/pipeline.ts";
import type { DriverReport } from "../../protocol/analysis.ts";
import type { Dispatch } from "../../protocol/device-api.ts";
import { requireNeeds } from "./needs.ts";
import { findProgramNeeds, shapeOf } from "./programs.ts";

/** Drivers name their listings as they like, such as "Assembly" and "GEN Assembly". */
const MACHINE_CODE = /assembly|\bISA\b/i;

/** What a driver says of a dispatch's machine code, which `compile` makes. Undefined if it says nothing. */
export function reportOn(
  device: Device,
  dispatch: Dispatch,
  compile: (request: PipelineRequest) => Executable[],
): DriverReport | undefined {
  if (!device.enabledFeatures.has("pipelineExecutableInfo")) return undefined;
  requireNeeds(device, findProgramNeeds(device, dispatch));
  const [executable] = compile(shapeOf(dispatch));
  if (!executable) return undefined;
  const { statistics, listings, subgroupSize } = executable;
  const texts = Object.entries(listings);
  // Listings come in the order of the compiler's stages, so the last is the nearest to machine code.
  const [, assembly = ""] = texts.find(([name]) => MACHINE_CODE.test(name)) ?? texts.at(-1) ?? [];
  return { name: device.description.name, subgroupSize, statistics, assembly };
}
