import type { Triple } from "../../../compiler/base/target.ts";
import { CONTROL } from "../model/layout.ts";
import type { PartialBarrier, UndefinedShuffle } from "../model/types.ts";
import { coordinatesOf, placeInvocation, type Setting } from "./grid.ts";
import { compareProgress, Invocation, progressOf, type SavedInvocation } from "./invocation.ts";
import { performSubgroupOperation, sourceLane } from "./subgroups.ts";
import { FINISHED, positionAtOffset } from "./traps.ts";

/** Runs the workgroups of a kernel that can wait. Each invocation runs until it ends or must wait for others. */
export class CooperativeRunner {
  /** By the barrier's offset. */
  readonly partialBarriers = new Map<number, PartialBarrier>();
  /** By the shuffle's offset. */
  readonly undefinedShuffles = new Map<number, UndefinedShuffle>();
  private readonly invocations: Invocation[];
  private readonly subgroups: Invocation[][] = [];
  private origin: Triple = [0, 0, 0];
  private waiting = 0;

  /** The invocations' stacks of frames begin at `framesBase`. */
  constructor(
    private readonly setting: Setting,
    framesBase: number,
    private readonly stackBytes: number,
  ) {
    const { size, subgroupSize } = setting;
    this.invocations = Array.from({ length: size[0] * size[1] * size[2] }, (_, index) => {
      return new Invocation(
        coordinatesOf(index, size),
        index % subgroupSize,
        framesBase + index * stackBytes,
      );
    });
    for (let first = 0; first < this.invocations.length; first += subgroupSize) {
      this.subgroups.push(this.invocations.slice(first, first + subgroupSize));
    }
  }

  /** With `only`, the workgroup has just the invocation at that local index. */
  run(origin: Triple, only?: number): void {
    this.finish(this.begin(origin, only));
  }

  /** The state of the workgroup's invocations. Call it between their turns, as an observer's `enter` is. */
  save(): SavedInvocation[] {
    return this.invocations.map((invocation) =>
      invocation.save(this.setting.real, this.setting.instance.tables),
    );
  }

  /** Runs the same workgroup on from a saved state. The caller restores the memory that its invocations share. */
  resume(saved: readonly SavedInvocation[]): void {
    const { real, instance } = this.setting;
    this.invocations.forEach((invocation, index) => invocation.restore(saved[index]!, real, instance.tables));
    this.waiting = saved.filter(({ status }) => status === "waiting" || status === "ready").length;
    this.finish(this.invocations.filter(({ status }) => status !== "outside"));
  }

  private finish(members: readonly Invocation[]): void {
    const { races, sharing } = this.setting;
    for (;;) {
      for (const subgroup of this.subgroups) this.runToBarrier(subgroup);
      if (this.waiting === 0) break;
      if (races) this.checkBarrier(members);
      races?.barrier();
      sharing?.barrier();
      for (const member of members) if (member.status === "waiting") member.status = "ready";
    }
    races?.endGroup(members.map(({ id }) => id));
  }

  private begin(origin: Triple, only: number | undefined): Invocation[] {
    const { threads } = this.setting;
    this.origin = origin;
    this.waiting = 0;
    return this.invocations.filter((invocation, index) => {
      const { localId } = invocation;
      const inside =
        index === (only ?? index) && localId.every((value, axis) => origin[axis]! + value < threads[axis]!);
      invocation.status = inside ? "new" : "outside";
      invocation.phase = 0;
      return inside;
    });
  }

  /** The lanes that are furthest behind go first, so a subgroup reconverges as early as it can. */
  private runToBarrier(subgroup: readonly Invocation[]): void {
    const { program, real, races } = this.setting;
    races?.beginWarp();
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
      this.checkShuffle(least.at(-1)!, active, subgroup);
      const meaning = program.imports.get(waitingFor)!;
      performSubgroupOperation(meaning, onFloats, active);
      if (meaning.kind === "warp" && meaning.name === "sync") races?.syncWarp();
      for (const invocation of active) invocation.status = "ready";
    }
  }

  /** A lane that trapped is reported as that, and not again for being inactive. */
  private checkShuffle(offset: number, active: readonly Invocation[], subgroup: readonly Invocation[]): void {
    const { program, subgroupSize } = this.setting;
    if (this.undefinedShuffles.has(offset)) return;
    const meaning = program.imports.get(active[0]!.waitingFor)!;
    for (const reader of active) {
      const source = sourceLane(meaning, reader);
      if (source === undefined) return;
      const owner = subgroup[source];
      if (owner && (owner.status === "trapped" || active.includes(owner))) continue;
      const position = positionAtOffset(program.module, offset);
      this.undefinedShuffles.set(offset, {
        position,
        invocation: reader.id,
        lane: reader.lane,
        source,
        subgroupSize,
      });
      return;
    }
  }

  private advance(invocation: Invocation): void {
    const { real, instance, traps, observer } = this.setting;
    let ending: unknown = FINISHED;
    this.enter(invocation);
    try {
      for (; invocation.phase < instance.phases.length; invocation.phase++) {
        instance.phases[invocation.phase]!();
        if (real.get(CONTROL.suspended)) break;
      }
      if (real.get(CONTROL.suspended)) this.suspend(invocation);
      else invocation.status = "returned";
    } catch (thrown) {
      traps.record(thrown, invocation.id);
      invocation.status = thrown === FINISHED ? "returned" : "trapped";
      ending = thrown;
    }
    if (invocation.status !== "waiting")
      observer?.ended?.(ending === FINISHED ? undefined : traps.classify(ending));
    instance.reset();
  }

  private enter(invocation: Invocation): void {
    const { real, instance, observer } = this.setting;
    const { localId, frameBase } = invocation;
    const resumes = invocation.status === "ready";
    invocation.id = placeInvocation(this.setting, this.origin, localId[0], localId[1], localId[2]);
    observer?.enter?.(invocation.id, resumes);
    real.set(CONTROL.suspended, Number(resumes));
    real.set(CONTROL.frameTop, resumes ? invocation.frameTop : frameBase);
    real.set(CONTROL.frameLimit, frameBase + this.stackBytes);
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
    const barrier = program.imports.get(members.find(({ status }) => status === "waiting")!.waitingFor)!;
    const allowsReturns = barrier.kind === "barrier" && barrier.allowsReturns;
    const alive = members.filter(
      ({ status }) => status !== "trapped" && !(allowsReturns && status === "returned"),
    );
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
      position: positionAtOffset(program.module, offset),
      arrived: together.filter(Boolean).length,
      groupSize: members.length,
      invocation: alive[first]!.id,
      absent: alive[absent]!.id,
      absentAt: elsewhere === undefined ? undefined : positionAtOffset(program.module, elsewhere),
    });
  }
}
