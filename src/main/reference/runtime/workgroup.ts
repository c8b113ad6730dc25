import type { Triple } from "../../../compiler/target.ts";
import type { Program } from "../instrument/program.ts";
import { BUILTINS, CONTROL } from "../layout.ts";
import type { PartialBarrier } from "../types.ts";
import type { Instance } from "./instance.ts";
import { compareProgress, Invocation, progressOf } from "./invocation.ts";
import type { RaceCheck } from "./race-check.ts";
import type { RealMemory } from "./real-memory.ts";
import { performSubgroupOperation } from "./subgroups.ts";
import { positionOf, type TrapTally } from "./traps.ts";

export interface WorkgroupSetting {
  readonly program: Program;
  readonly real: RealMemory;
  readonly instance: Instance;
  readonly traps: TrapTally;
  readonly races: RaceCheck | undefined;
  readonly threads: Triple;
  readonly size: Triple;
  readonly subgroupSize: number;
  /** Where the invocations' stacks of frames begin, and the size of each. */
  readonly framesBase: number;
  readonly stackBytes: number;
}

/** Runs workgroups, one at a time. Each invocation runs until it ends or must wait for others. */
export class WorkgroupRunner {
  /** By the barrier's offset. */
  readonly partialBarriers = new Map<number, PartialBarrier>();
  private readonly invocations: Invocation[];
  private readonly subgroups: Invocation[][] = [];
  private origin: Triple = [0, 0, 0];
  private waiting = 0;

  constructor(private readonly setting: WorkgroupSetting) {
    const { size, subgroupSize, framesBase, stackBytes } = setting;
    this.invocations = Array.from({ length: size[0] * size[1] * size[2] }, (_, index) => {
      return new Invocation(
        index,
        coordinatesOf(index, size),
        index % subgroupSize,
        framesBase + index * stackBytes,
      );
    });
    for (let first = 0; first < this.invocations.length; first += subgroupSize) {
      this.subgroups.push(this.invocations.slice(first, first + subgroupSize));
    }
  }

  /** Returns how many invocations the group had. */
  run(group: Triple): number {
    const { races } = this.setting;
    const members = this.begin(group);
    races?.beginGroup();
    for (;;) {
      for (const subgroup of this.subgroups) this.runToBarrier(subgroup);
      if (this.waiting === 0) break;
      if (races) this.checkBarrier(members);
      races?.barrier();
      for (const member of members) if (member.status === "waiting") member.status = "ready";
    }
    races?.endGroup(members.map(({ id }) => id));
    return members.length;
  }

  private begin(group: Triple): Invocation[] {
    const { program, real, threads, size } = this.setting;
    for (const { buffer, base, byteLength } of program.layout.regions) {
      if (buffer === undefined) real.bytes.fill(0, base, base + byteLength);
    }
    group.forEach((value, axis) => real.set(BUILTINS.group_id + 4 * axis, value));
    const origin = (this.origin = [group[0] * size[0], group[1] * size[1], group[2] * size[2]]);
    return this.invocations.filter((invocation) => {
      const { localId } = invocation;
      const [x, y, z] = [origin[0] + localId[0], origin[1] + localId[1], origin[2] + localId[2]];
      const inside = x < threads[0] && y < threads[1] && z < threads[2];
      invocation.id = x + threads[0] * (y + threads[1] * z);
      invocation.status = inside ? "new" : "outside";
      invocation.phase = 0;
      return inside;
    });
  }

  /** The lanes that are furthest behind go first, so a subgroup reconverges as early as it can. */
  private runToBarrier(subgroup: readonly Invocation[]): void {
    const { program, real } = this.setting;
    for (;;) {
      let exchanging: Invocation[] | undefined;
      for (const invocation of subgroup) {
        if (invocation.status === "new" || invocation.status === "ready") this.advance(invocation);
        if (
          invocation.status === "waiting" &&
          program.imports.get(invocation.waitingFor)!.kind !== "barrier"
        ) {
          (exchanging ??= []).push(invocation);
        }
      }
      if (!exchanging) return;
      const progress = exchanging.map((invocation) => progressOf(invocation, program, real));
      const least = progress.reduce((a, b) => (compareProgress(a, b) <= 0 ? a : b));
      const { waitingFor } = exchanging[progress.indexOf(least)]!;
      const active = exchanging.filter(
        (each, index) => each.waitingFor === waitingFor && compareProgress(progress[index]!, least) === 0,
      );
      const onFloats = program.module.functions[waitingFor]!.type.params[0] === "f32";
      performSubgroupOperation(program.imports.get(waitingFor)!, onFloats, active);
      for (const invocation of active) invocation.status = "ready";
    }
  }

  private advance(invocation: Invocation): void {
    const { real, instance, traps } = this.setting;
    this.enter(invocation);
    try {
      for (; invocation.phase < instance.phases.length; invocation.phase++) {
        instance.phases[invocation.phase]!();
        if (real.get(CONTROL.suspended)) break;
      }
      invocation.status = "returned";
      if (real.get(CONTROL.suspended)) this.suspend(invocation);
    } catch (thrown) {
      traps.record(thrown, invocation.id);
      invocation.status = "trapped";
    }
    instance.reset();
  }

  private enter(invocation: Invocation): void {
    const { real, instance, stackBytes } = this.setting;
    const { localId, frameBase } = invocation;
    const resumes = invocation.status === "ready";
    real.set(BUILTINS.id, invocation.id);
    real.set(BUILTINS.local_index, invocation.localIndex);
    real.set(BUILTINS["subgroup.lane"], invocation.lane);
    for (let axis = 0; axis < 3; axis++) {
      real.set(BUILTINS.local_id + 4 * axis, localId[axis]!);
      real.set(BUILTINS.global_id + 4 * axis, this.origin[axis]! + localId[axis]!);
    }
    real.set(CONTROL.suspended, Number(resumes));
    real.set(CONTROL.frameTop, resumes ? invocation.frameTop : frameBase);
    real.set(CONTROL.frameLimit, frameBase + stackBytes);
    if (!resumes) return;
    this.waiting--;
    for (let word = 0; word < 4; word++) real.set(CONTROL.exchange + 4 * word, invocation.exchange[word]!);
    instance.memory.restore(invocation.memory);
    instance.tables.state = invocation.tables!;
  }

  private suspend(invocation: Invocation): void {
    const { real, instance } = this.setting;
    this.waiting++;
    invocation.status = "waiting";
    invocation.waitingFor = real.get(CONTROL.waitingFor);
    invocation.frameTop = real.get(CONTROL.frameTop) >>> 0;
    for (let word = 0; word < 2; word++) invocation.exchange[word] = real.get(CONTROL.exchange + 4 * word);
    instance.memory.save(invocation.memory);
    invocation.tables = instance.tables.state;
  }

  /** An invocation that trapped is reported as that, and not again for missing the barrier. */
  private checkBarrier(members: readonly Invocation[]): void {
    const { program, real } = this.setting;
    const alive = members.filter(({ status }) => status !== "trapped");
    const progress = alive.map((each) =>
      each.status === "waiting" ? progressOf(each, program, real) : undefined,
    );
    const first = progress.findIndex(Boolean);
    const together = progress.map(
      (each) => each !== undefined && compareProgress(each, progress[first]!) === 0,
    );
    const absent = together.indexOf(false);
    const offset = progress[first]!.at(-1)!;
    if (absent < 0 || this.partialBarriers.has(offset)) return;
    const elsewhere = progress[absent]?.at(-1);
    this.partialBarriers.set(offset, {
      position: positionOf(program.module, offset),
      arrived: together.filter(Boolean).length,
      groupSize: members.length,
      invocation: alive[first]!.id,
      absent: alive[absent]!.id,
      absentAt: elsewhere === undefined ? undefined : positionOf(program.module, elsewhere),
    });
  }
}

/** The place of the `index`th item of a grid, with x varying fastest. */
export function coordinatesOf(index: number, [width, height]: Triple): Triple {
  return [index % width, Math.floor(index / width) % height, Math.floor(index / (width * height))];
}
