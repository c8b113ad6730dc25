import { alignUp } from "../../../common/align-up.ts";
import type { Axis, Triple } from "../../../compiler/base/target.ts";
import { groupCounts } from "../../../compiler/host/dispatch-plan.ts";
import { encodeScalar } from "../../../compiler/host/scalars.ts";
import { WARP_LANES } from "../../../compiler/ir/device-operations.ts";
import type { InstrumentedProgram } from "../instrument/program.ts";
import { BUILTINS, CONTROL, DIRTY_MAP, PAGE_BYTES } from "../model/layout.ts";
import type { CpuRequest, ReferenceStep } from "../model/types.ts";
import { CooperativeRunner } from "./cooperative-runner.ts";
import { coordinatesOf, type Grid, runRows, type Setting } from "./grid.ts";
import { Instance } from "./instance.ts";
import type { Observer } from "./observer.ts";
import { ProfileRecorder } from "./profile-recorder.ts";
import { RaceCheck } from "./race-check.ts";
import type { RealMemory } from "./real-memory.ts";
import { SharingCheck } from "./sharing-check.ts";
import { TrapTally } from "./traps.ts";

export const DEFAULT_WORKGROUP: Triple = [64, 1, 1];
/** Room for the frames of recursive calls. It is not a power of two, so that invocations' frames do not share cache lines. */
const SPARE_STACK_BYTES = 65536 + 192;

const alongAxes = (value: (axis: Axis) => number): Triple => [value(0), value(1), value(2)];
const volume = ([x, y, z]: Triple): number => x * y * z;
const indexOf = ([x, y, z]: Triple, [width, height]: Triple): number => x + width * (y + height * z);

/** A program with its buffers and arguments in place, ready to run any of its workgroups. */
export class CpuLaunch {
  readonly setting: Setting;
  readonly runner: CooperativeRunner | undefined;
  readonly recorder: ProfileRecorder | undefined;
  readonly groups: Triple;
  readonly groupCount: number;
  /** The real address of the running invocation's own memory. */
  readonly ownBase: number;
  private readonly buffers: CpuRequest["buffers"];

  constructor(
    program: InstrumentedProgram,
    real: RealMemory,
    { kernel, buffers, sharingBudget = 0 }: Pick<CpuRequest, "kernel" | "buffers" | "sharingBudget">,
    observer?: Observer,
  ) {
    const { layout, counters, suspensions, globalBytes } = program;
    const { options } = kernel;
    const hasWarps = [...program.imports.values()].some(({ kind }) => kind === "warp");
    const subgroupSize = hasWarps ? WARP_LANES : kernel.subgroupSize;
    const [threads, size] = [options.launch.threads, options.workgroup ?? DEFAULT_WORKGROUP];
    const frameSizes = [...new Set(suspensions.map(({ frameBytes }) => frameBytes))];
    const stackBytes = program.waits
      ? frameSizes.reduce((sum, bytes) => sum + bytes, globalBytes + SPARE_STACK_BYTES)
      : 0;
    const framesBase = layout.end + (counters?.byteLength ?? 0);
    this.ownBase = alignUp(framesBase + volume(size) * stackBytes, PAGE_BYTES);
    this.groups = groupCounts({ threads, workgroup: size });
    this.groupCount = volume(this.groups);
    this.buffers = buffers;

    real.clear(0, DIRTY_MAP);
    real.clear(layout.end, framesBase);
    const races = program.mode === "races" ? new RaceCheck(program, volume(threads)) : undefined;
    const mayShare = program.watchesOwnMemory && volume(threads) > 1;
    const sharing = mayShare ? new SharingCheck(program, real, sharingBudget) : undefined;
    this.recorder = program.mode === "profile" ? new ProfileRecorder(real, layout.regions) : undefined;
    const instance = new Instance(program, real, this.ownBase, races, sharing, this.recorder, observer);
    for (const { buffer, base } of layout.regions)
      if (buffer !== undefined) real.bytes.set(buffers[buffer]!, base);
    writeConstants(program, real, kernel, { threads, group_size: size, group_count: this.groups });
    const traps = new TrapTally(program.module, real);
    this.setting = { program, real, instance, traps, races, sharing, observer, threads, size, subgroupSize };
    this.runner =
      program.waits || observer ? new CooperativeRunner(this.setting, framesBase, stackBytes) : undefined;
  }

  /** The number of an invocation's workgroup, and its local index there. */
  placeOf(invocation: number): { group: number; local: number } {
    const { threads, size } = this.setting;
    const place = coordinatesOf(invocation, threads);
    const [group, local] = [
      alongAxes((axis) => Math.floor(place[axis] / size[axis])),
      alongAxes((axis) => place[axis] % size[axis]),
    ];
    return { group: indexOf(group, this.groups), local: indexOf(local, size) };
  }

  /** Returns how many invocations the group has. `only` is as for `CooperativeRunner.run`, and needs an observer. */
  runGroup(number: number, only?: number): number {
    const { setting, runner } = this;
    const { program, races, sharing, observer } = setting;
    const { origin, extent } = beginGroup(setting, number, this.groups);
    races?.beginGroup();
    sharing?.beginGroup();
    if (program.waits || observer?.enter || only !== undefined) runner!.run(origin, only);
    else runRows(setting, origin, extent);
    return volume(extent);
  }

  /** Copies of the buffers whose contents have changed. */
  changedBuffers(): Record<string, Uint8Array> {
    const { program, real } = this.setting;
    const changed = program.layout.regions.flatMap(({ buffer, base, byteLength }) => {
      const contents = real.bytes.subarray(base, base + byteLength);
      return buffer === undefined || Buffer.compare(contents, this.buffers[buffer]!) === 0
        ? []
        : [[buffer, contents.slice()] as const];
    });
    return Object.fromEntries(changed);
  }
}

/** Zeroes workgroup memory and sets the group's id. `extent` is the part of the group that lies inside the launch. */
export function beginGroup(
  { program, real, threads, size }: Grid,
  number: number,
  groups: Triple,
): { origin: Triple; extent: Triple } {
  const group = coordinatesOf(number, groups);
  for (const { buffer, base, byteLength } of program.layout.regions) {
    if (buffer === undefined) real.bytes.fill(0, base, base + byteLength);
  }
  for (let axis = 0; axis < 3; axis++) real.set(BUILTINS.group_id + 4 * axis, group[axis]!);
  const origin = alongAxes((axis) => group[axis] * size[axis]);
  return { origin, extent: alongAxes((axis) => Math.min(size[axis], threads[axis] - origin[axis])) };
}

/** Writes the arguments and the built-ins that all invocations share. */
export function writeConstants(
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
