import { shapeOf } from "../../src/main/device/programs.ts";
import type { NullDevice } from "../../src/native/null-device.ts";
import type { Dispatch } from "../../src/protocol/device-api.ts";

/** RADV's names for what a shader keeps in memory, for want of registers. */
const SPILLS = ["Spilled SGPRs", "Spilled VGPRs", "Scratch size"];

export function statisticsOf(amd: NullDevice, dispatch: Dispatch): Readonly<Record<string, number>> {
  const statistics = amd.compile(shapeOf(dispatch))[0]?.statistics ?? {};
  const missing = SPILLS.find((name) => !(name in statistics));
  if (missing) throw new Error(`RADV gave no statistic called "${missing}"`);
  return statistics;
}

/** Each kind of spill that the shader has and its twin lacks. A shader with no twin may have none. */
export function findSpills(amd: NullDevice, dispatch: Dispatch, twin?: Dispatch): string[] {
  const ours = statisticsOf(amd, dispatch);
  const spills = SPILLS.filter((name) => ours[name]! > 0);
  const allowed = twin && spills.length > 0 ? statisticsOf(amd, twin) : {};
  return spills.flatMap((name) =>
    allowed[name] ? [] : `${name}: ${ours[name]}${twin ? ", and none in GLSL" : ""}`,
  );
}
