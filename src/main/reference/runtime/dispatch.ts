// This folder runs an instrumented kernel. It gives each invocation its built-ins and a fresh memory, schedules the
// invocations of a workgroup around barriers and subgroup operations, and checks their accesses. It runs on one thread,
// so the same inputs always give the same result.
import { alignUp } from "../../../common/align-up.ts";
import { groupCounts } from "../../../compiler/host/dispatch-plan.ts";
import { encodeScalar } from "../../../compiler/host/scalars.ts";

import type { Axis, Triple } from "../../../compiler/base/target.ts";
import { WARP_LANES } from "../../../compiler/ir/device-operations.ts";
import type { InstrumentedProgram } from "../instrument/program.ts";
import { BUILTINS, CONTROL, DIRTY_MAP, PAGE_BYTES } from "../model/layout.ts";
import type { CpuRequest, CpuRun, ReferenceStep } from "../model/types.ts";
import { CooperativeRunner } from "./cooperative-runner.ts";
import { coordinatesOf, runRows, type Setting } from "./grid.ts";
import { Instance } from "./instance.ts";
import { ProfileRecorder } from "./profile-recorder.ts";
import { RaceCheck } from "./race-check.ts";
import type { RealMemory } from "./real-memory.ts";
import { SharingCheck } from "./sharing-check.ts";
import { TrapTally } from "./traps.ts";

const DEFAULT_WORKGROUP: Triple = [64, 1, 1];
const PROGRESS_INTERVAL_MS = 100;
/** Room for the frames of recursive calls. It is not a power of two, so that invocations' frames do not share cache lines. */
const SPARE_STACK_BYTES = 65536 + 192;

const alongAxes = (value: (axis: Axis) => number): Triple => [value(0), value(1), value(2)];
const volume = ([x, y, z]: Triple): number => x * y * z;

/** Runs every invocation of a launch. `onProgress` gets the fraction done, a few times a second. */
export function dispatch(
  program: InstrumentedProgram,
  real: RealMemory,
  { kernel, buffers, budgetMs, firstInvocation = 0, sharingBudget = 0 }: CpuRequest,
  onProgress: (fraction: number) => void,
): CpuRun {
  const { layout, counters, suspensions, globalBytes } = program;
  const { options } = kernel;
  const hasWarps = [...program.imports.values()].some(({ kind }) => kind === "warp");
  const subgroupSize = hasWarps ? WARP_LANES : kernel.subgroupSize;
  const [threads, size] = [options.launch.threads, options.workgroup ?? DEFAULT_WORKGROUP];
  const groups = groupCounts({ threads, workgroup: size });
  const frameSizes = [...new Set(suspensions.map(({ frameBytes }) => frameBytes))];
  const stackBytes = program.waits
    ? frameSizes.reduce((sum, bytes) => sum + bytes, globalBytes + SPARE_STACK_BYTES)
    : 0;
  const framesBase = layout.end + (counters?.byteLength ?? 0);
  const ownBase = alignUp(framesBase + volume(size) * stackBytes, PAGE_BYTES);

  real.clear(0, DIRTY_MAP);
  real.clear(layout.end, framesBase);
  const races = program.mode === "races" ? new RaceCheck(program, volume(threads)) : undefined;
  const mayShare = program.watchesOwnMemory && volume(threads) > 1;
  const sharing = mayShare ? new SharingCheck(program, real, sharingBudget) : undefined;
  const recorder = program.mode === "profile" ? new ProfileRecorder(real, layout.regions) : undefined;
  const instance = new Instance(program, real, ownBase, races, sharing, recorder);
  for (const { buffer, base } of layout.regions)
    if (buffer !== undefined) real.bytes.set(buffers[buffer]!, base);
  writeConstants(program, real, kernel, { threads, group_size: size, group_count: groups });
  const traps = new TrapTally(program.module, real);
  const setting = { program, real, instance, traps, races, sharing, threads, size, subgroupSize };
  const runner = program.waits ? new CooperativeRunner(setting, framesBase, stackBytes) : undefined;

  const total = volume(groups);
  const stride = budgetMs === undefined ? 1 : scatteringStride(total);
  const start = performance.now();
  let invocations = 0;
  const [x, y, z] = alongAxes((axis) =>
    Math.floor(coordinatesOf(firstInvocation, threads)[axis] / size[axis]),
  );
  const first = x + groups[0] * (y + groups[1] * z);
  for (
    let done = 0, group = first, reported = start;
    done < total;
    done++, group = (group + stride) % total
  ) {
    invocations += runGroup(setting, runner, coordinatesOf(group, groups));
    const now = performance.now();
    if (now - start > (budgetMs ?? Infinity)) break;
    if (now - reported < PROGRESS_INTERVAL_MS) continue;
    reported = now;
    onProgress((done + 1) / total);
  }
  const timeNs = Math.round((performance.now() - start) * 1e6);

  const changed = layout.regions.flatMap(({ buffer, base, byteLength }) => {
    const contents = real.bytes.subarray(base, base + byteLength);
    return buffer === undefined || Buffer.compare(contents, buffers[buffer]!) === 0
      ? []
      : [[buffer, contents.slice()] as const];
  });
  const traffic = instance.space.traffic();
  const counts = counters && { ...counters.read(real.memory.buffer), ...traffic };
  return {
    buffers: Object.fromEntries(changed),
    timeNs,
    invocations,
    traps: traps.list(),
    races: races?.races ?? [],
    partialBarriers: [...(runner?.partialBarriers.values() ?? [])],
    undefinedShuffles: [...(runner?.undefinedShuffles.values() ?? [])],
    mistakenSharing: sharing?.findings ?? [],
    wroteBuffer: traffic.bytesWritten > 0,
    counts,
    profile: recorder?.finish(invocations, counts!, traps.list()),
    traits: program.traits,
  };
}

/** Returns how many invocations the group had. */
function runGroup(setting: Setting, runner: CooperativeRunner | undefined, group: Triple): number {
  const { program, real, races, sharing, threads, size } = setting;
  for (const { buffer, base, byteLength } of program.layout.regions) {
    if (buffer === undefined) real.bytes.fill(0, base, base + byteLength);
  }
  const origin = alongAxes((axis) => group[axis] * size[axis]);
  const extent = alongAxes((axis) => Math.min(size[axis], threads[axis] - origin[axis]));
  for (let axis = 0; axis < 3; axis++) real.set(BUILTINS.group_id + 4 * axis, group[axis]!);
  races?.beginGroup();
  sharing?.beginGroup();
  if (runner) runner.run(origin);
  else runRows(setting, origin, extent);
  return volume(extent);
}

/** Writes the arguments and the built-ins that all invocations share. */
function writeConstants(
  { module, entry }: InstrumentedProgram,
  real: RealMemory,
  { options, args, subgroupSize }: ReferenceStep,
  grid: Record<"threads" | "group_size" | "group_count", Triple>,
): void {
  for (const [name, values] of Object.entries(grid))
    real.words.set(values, BUILTINS[name as keyof typeof grid] / 4);
  real.set(BUILTINS["subgroup.size"], subgroupSize);
  module.functions[entry.index]!.type.params.forEach((type, parameter) => {
    const argument = options.args?.[parameter] ?? { kind: "scalar" };
    if (argument.kind !== "scalar" && argument.kind !== "constant") return;
    const value = argument.kind === "constant" ? argument.value : args[parameter];
    real.words.set(encodeScalar(type, value, parameter), (CONTROL.arguments + 16 * parameter) / 4);
  });
}

/** Steps of about the golden ratio of `count` visit every number once, and any first few are spread evenly. */
function scatteringStride(count: number): number {
  const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));
  let stride = Math.round((count * (Math.sqrt(5) - 1)) / 2);
  while (commonDivisor(count, stride) !== 1) stride++;
  return stride;
}
