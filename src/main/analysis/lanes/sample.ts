import { redirectStdio } from "../../../compiler/kernel/redirect-stdio.ts";
import { decodeModule } from "../../../compiler/wasm/decode.ts";
import { MODEL } from "../../../protocol/analysis.ts";
import { locate, type SourceLocation } from "../../../protocol/source.ts";
import type { DebugInput, KernelCode } from "../../debug/code/inputs.ts";
import { buildProgram } from "../../reference/instrument/program.ts";
import type { CpuTrap } from "../../reference/model/types.ts";
import { CpuLaunch } from "../../reference/runtime/cpu-launch.ts";
import { scatteredGroups } from "../../reference/runtime/grid.ts";
import { RealMemory } from "../../reference/runtime/real-memory.ts";
import { AccessTallies, type AccessTally } from "./access-tallies.ts";
import { BranchTallies, type BranchTally, lineKey } from "./branch-tallies.ts";
import { type Moment, playInStep } from "./lock-step.ts";
import { Recorder } from "./recorder.ts";
import { COSTS, warpsOf } from "./requests.ts";
import { BRANCH, Sites } from "./sites.ts";

/** What the lanes of some of a step's workgroups did. */
export interface LaneSample extends Pick<Recorder, "shortenedLoops" | "stoppedLanes"> {
  readonly workgroups: number;
  readonly totalWorkgroups: number;
  readonly accesses: readonly AccessTally[];
  /** `survives` says that the module which the device runs has a branch on that line too. */
  readonly branches: readonly (BranchTally & { readonly survives: boolean })[];
  /** Of all that they did, in the units of `COSTS`. */
  readonly cost: number;
  /** The first place in the user's source that ran. */
  readonly start?: SourceLocation;
  readonly traps: readonly CpuTrap[];
}

/** The sample ends with the workgroup that passes either of the first two, but has at least the third. */
const ENOUGH_EVENTS = 6_000_000;
const ENOUGH_INVOCATIONS = 65_536;
const LEAST_WORKGROUPS = 3;

/** Runs a spread of whole workgroups on the CPU, and tallies their accesses and branches. */
export function sampleLanes({ debugged: code, optimised, kernel, buffers }: DebugInput): LaneSample {
  const module = redirectStdio(decodeModule(code.bytes), true);
  const sites = new Sites(module, code.lines);
  const program = buildProgram(module, kernel.options, "addresses", sites);
  const size = kernel.options.workgroup!;
  const lanes = size[0] * size[1] * size[2];
  const real = new RealMemory();
  const recorder = new Recorder(sites, real, lanes);
  const request = { kernel: { ...kernel, bytes: code.bytes, subgroupSize: MODEL.lanes }, buffers };
  const launch = new CpuLaunch(program, real, request, recorder);
  const accesses = new AccessTallies(program.layout.regions, size[0]);
  const branches = new BranchTallies(lanes, !code.isUnoptimised);

  let [cost, workgroups] = [0, 0];
  let start: SourceLocation | undefined;
  let together: readonly number[] = [];
  let warps: number[][] = [];
  /** By depth, the user's place that the call was made from. A library's access is put there. */
  const callers: (SourceLocation | undefined)[] = [];
  function visit(moment: Moment): void {
    const { site, depth } = moment;
    const place = site.place ?? callers[depth - 1];
    if (moment.lanes !== together) {
      together = moment.lanes;
      warps = warpsOf(together);
      branches.follow(together);
    }
    start ??= place;
    const isAccess = site.kind === "load" || site.kind === "store";
    const costEach = isAccess ? COSTS.request : site.operations;
    cost += costEach * warps.length;
    branches.charge(moment, warps.length, costEach);
    if (site.kind === "call") callers[depth] = place;
    else if (site.kind === "branch") branches.add(moment, warps);
    else if (isAccess && place) for (const warp of warps) accesses.add(moment, warp, place);
  }

  for (const group of scatteredGroups(launch.groupCount)) {
    for (const log of recorder.logs) log.clear();
    launch.runGroup(group);
    branches.beginGroup();
    playInStep(recorder.logs, sites.all, visit);
    workgroups++;
    const isEnough = recorder.events >= ENOUGH_EVENTS || workgroups * lanes >= ENOUGH_INVOCATIONS;
    if (isEnough && (workgroups >= LEAST_WORKGROUPS || recorder.stoppedLanes)) break;
  }

  const surviving = code.isUnoptimised ? linesWithBranches(optimised) : undefined;
  return {
    workgroups,
    totalWorkgroups: launch.groupCount,
    accesses: accesses.all,
    branches: branches.all.map((tally) => ({ ...tally, survives: surviving?.has(lineKey(tally)) ?? true })),
    cost: cost + accesses.cost,
    start,
    shortenedLoops: recorder.shortenedLoops,
    stoppedLanes: recorder.stoppedLanes,
    traps: launch.setting.traps.list(),
  };
}

function linesWithBranches({ bytes, lines }: KernelCode): Set<string> {
  const instructions = decodeModule(bytes).functions.flatMap(({ body }) => body?.instructions ?? []);
  const places = instructions.flatMap(
    ({ name, offset }) => (BRANCH.test(name) && locate(lines, offset)) || [],
  );
  return new Set(places.map(lineKey));
}
