import type { BufferElement, DebugStop, NonFinite, SourceLine } from "../../protocol/debug.ts";
import type { DebugInput } from "./code/inputs.ts";
import { probedProgram, tracedProgram } from "./code/programs.ts";
import { Machine, withMachine } from "./replay/machine.ts";
import { Replay } from "./replay/replay.ts";
import { Stepper } from "./stepper.ts";
import { partOf } from "./values/datum.ts";

/** The moment to begin at. */
export type Goal =
  | { readonly kind: "line"; readonly at?: SourceLine; readonly pass?: number | "last" }
  | ({ readonly kind: "write"; readonly ordinal: number; readonly bytes: readonly number[] } & BufferElement)
  | { readonly kind: "trap" | NonFinite };

/** Enough to come back to a stop, on a new thread. */
export interface Bookmark {
  readonly invocation: number;
  readonly time: number;
  readonly floats?: NonFinite;
  /** The invocations before it have run, since what it does depends on them. */
  readonly afterEarlier: boolean;
}

const NOT_FOUND = {
  write: "make that write",
  trap: "trap",
  nan: "make a NaN",
  infinity: "make an infinity",
} as const;

/** The invocations of one run of a step, of which one at a time is stepped through. */
export class Session {
  private current?: Stepper;

  constructor(
    private readonly input: DebugInput,
    private readonly floats: NonFinite | undefined,
    private readonly onProgress: (fraction: number) => void,
  ) {}

  get stepper(): Stepper {
    return this.current!;
  }

  get bookmark(): Bookmark {
    const { invocation, time, afterEarlier } = this.stepper.replay;
    return { invocation, time, afterEarlier, floats: this.floats };
  }

  /** An invocation first runs on the buffers as they were before the step. If it then misses its goal, the earlier ones go first. */
  begin(invocation: number, goal: Goal): DebugStop {
    this.replace(this.open(invocation, false));
    if (goal.kind === "line") return this.toLine(goal);
    const seek = (): DebugStop | undefined =>
      goal.kind === "write" ? this.toWrite(goal) : this.toFault(goal.kind);
    const alone = seek();
    if (alone) return alone;
    this.replace(this.open(invocation, true));
    const found = seek();
    if (found) return found;
    this.replace(this.open(invocation, false));
    const build = this.input.debugged === this.input.optimised ? "on the CPU" : "in the debug build";
    return this.stepper.restart(`invocation ${invocation} does not ${NOT_FOUND[goal.kind]} ${build}`);
  }

  resume({ invocation, afterEarlier, time }: Bookmark): void {
    this.replace(this.open(invocation, afterEarlier));
    this.stepper.replay.goTo(time);
  }

  switchTo(invocation: number): DebugStop {
    const next = this.open(invocation, this.stepper.replay.afterEarlier);
    const stop = next.follow(this.stepper);
    this.replace(next);
    return stop;
  }

  close(): void {
    this.replace(undefined);
  }

  private replace(next: Stepper | undefined): void {
    this.current?.replay.machine.release();
    this.current = next;
  }

  private open(invocation: number, afterEarlier: boolean): Stepper {
    const traced = tracedProgram(this.input.debugged, this.input, this.floats);
    return new Stepper(
      new Replay(
        traced,
        afterEarlier ? this.beforeGroupOf(invocation) : this.input,
        invocation,
        afterEarlier,
      ),
    );
  }

  /** The earlier workgroups run in the optimised build, which is several times faster. */
  private beforeGroupOf(invocation: number): DebugInput {
    const { input } = this;
    return withMachine(new Machine(probedProgram(input.optimised, input), input), (machine) => {
      machine.runGroups(this.onProgress, machine.launch.placeOf(invocation).group);
      return { ...input, buffers: { ...input.buffers, ...machine.launch.changedBuffers() } };
    });
  }

  private toLine({ at, pass = 0 }: Extract<Goal, { kind: "line" }>): DebugStop {
    const { stepper } = this;
    const { traced, invocation } = stepper.replay;
    if (!at) return stepper.restart();
    const { line } = traced.points.expect(at);
    let [passes, time] = [0, 0];
    stepper.visit(at, () => {
      time = stepper.replay.time;
      return passes++ === pass;
    });
    if (passes === 0) return stepper.restart(`invocation ${invocation} never reaches line ${line}`);
    if (stepper.replay.time === time) return stepper.stop("breakpoint");
    stepper.replay.goTo(time);
    const isShort = pass !== "last";
    return stepper.stop(
      "breakpoint",
      isShort ? `this is the last time that invocation ${invocation} reaches line ${line}` : undefined,
    );
  }

  private toFault(kind: "trap" | NonFinite): DebugStop | undefined {
    const { replay } = this.stepper;
    replay.run(0, (event) => event === "float");
    const isFound = kind === "trap" ? replay.trap !== undefined : replay.event === "float";
    return isFound ? this.stepper.stop(kind, replay.float) : undefined;
  }

  /** The ordinal may be the optimised build's, so failing that it is the last write that leaves the same value. */
  private toWrite({
    buffer,
    index,
    ordinal,
    bytes,
  }: Extract<Goal, { kind: "write" }>): DebugStop | undefined {
    const { stepper } = this;
    const { replay, around } = stepper;
    const { machine, store } = replay;
    const type = around.memory.elementOf(buffer);
    const start = machine.regionOf(buffer)!.base + index * type.bytes;
    let [count, time] = [0, 0];
    replay.run(0, (event) => {
      if (event !== "store" || store.address >= start + type.bytes || store.address + store.length <= start)
        return false;
      const isSame = bytes.every((byte, place) => machine.real.bytes[start + place] === byte);
      if (isSame) time = replay.time;
      return count++ === ordinal && isSame;
    });
    if (time === 0) return undefined;
    if (replay.time !== time) replay.goTo(time);
    const text = stepper.moment.wording.text(partOf(around.memory.buffer(buffer)!, index * type.bytes, type));
    return stepper.stop("write", `wrote ${buffer}[${index}] = ${text}`);
  }
}
