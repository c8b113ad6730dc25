// This folder runs a kernel to a chosen moment. Nothing is recorded but a few checkpoints: the CPU run is deterministic,
// so any moment, earlier or later, is reached by running again and halting there. The memory is then as it was at
// that moment, and is read in place.
import type { ThrownTrap } from "../../reference/runtime/traps.ts";
import { FloatJudge } from "../code/float-checks.ts";
import type { RunInput } from "../code/inputs.ts";
import { PROBE, WORDS } from "../code/probe-calls.ts";
import type { TracedProgram } from "../code/programs.ts";
import { Checkpoints } from "./checkpoints.ts";
import { HALT, Machine, untilHalted } from "./machine.ts";
import { Trace } from "./trace.ts";

/** A `line` is a point where a step stops. A `store` has just been made, and so has a `float`'s NaN or infinity. */
export type ReplayEvent = "line" | "point" | "store" | "float" | "end";

const EVERY_ADDRESS = 2 ** 32 - 1;

/** One invocation's life, which can be run to any moment. */
export class Replay {
  readonly machine: Machine;
  readonly trace: Trace;
  /** The latest event, and what is known of it. */
  event: ReplayEvent = "end";
  readonly store = { address: 0, length: 0 };
  float = "";
  trap: ThrownTrap | undefined;
  private readonly checkpoints: Checkpoints;
  private shouldHalt: (event: ReplayEvent) => boolean = () => false;
  private isTraced = false;

  /** `afterEarlier` runs the invocations that come before it in its workgroup, even if it never waits for them. */
  constructor(
    readonly traced: TracedProgram,
    readonly input: RunInput,
    readonly invocation: number,
    readonly afterEarlier: boolean = false,
  ) {
    const { all: points } = traced.points;
    this.machine = new Machine(traced, input, {
      probe: (kind, first, second) => {
        if (kind === PROBE.point) this.tell(this.trace.pass(points[first]!) ? "line" : "point");
        else if (kind === PROBE.nonFinite) this.madeFloat(judge.describe(first));
        else return this.trace.probe(kind, first, second);
        return 0;
      },
      stored: (address, length) => this.stored(address, length),
      enter: (id, resumes) => this.enter(id, resumes),
      ended: (trap) => {
        if (!this.isTraced) return;
        this.trace.state.time++;
        [this.event, this.trap] = ["end", trap];
        this.shouldHalt("end");
        throw HALT;
      },
    });
    const { real, launch } = this.machine;
    const judge = new FloatJudge(traced.symbols, real, traced.floats ?? "nan");
    this.trace = new Trace(traced, real, launch.ownBase);
    this.checkpoints = new Checkpoints(this.machine, this.trace, input.buffers);
  }

  get time(): number {
    return this.trace.state.time;
  }

  /** Runs from some moment before `from`, until `shouldHalt` says so or the invocation ends. Returns the time at which it began. */
  run(from: number, shouldHalt: (event: ReplayEvent) => boolean): number {
    const { machine } = this;
    const { launch } = machine;
    this.shouldHalt = shouldHalt;
    const invocations = this.checkpoints.restore(from);
    const began = this.time;
    untilHalted(() => {
      if (invocations) launch.runner!.resume(invocations);
      else if (this.afterEarlier) launch.runGroup(launch.placeOf(this.invocation).group);
      else machine.runAlone(this.invocation);
    });
    return began;
  }

  /** Runs to an event's time. */
  goTo(time: number): void {
    this.run(time, () => this.time >= time);
  }

  /** The time of the last event before `limit` that `matches`. The replay is left at no particular moment. */
  findLast(limit: number, matches: (event: ReplayEvent) => boolean): number | undefined {
    for (let end = limit; ;) {
      let found: number | undefined;
      const began = this.run(end - 1, (event) => {
        if (this.time >= end) return true;
        if (matches(event)) found = this.time;
        return false;
      });
      if (found !== undefined || began === 0) return found;
      end = began + 1;
    }
  }

  private tell(event: ReplayEvent): void {
    this.event = event;
    if (this.shouldHalt(event)) throw HALT;
  }

  private madeFloat(description: string | undefined): void {
    if (description === undefined) return;
    this.trace.state.time++;
    this.float = description;
    this.tell("float");
  }

  private stored(address: number, length: number): void {
    this.checkpoints.noteStore(address, length);
    if (!this.isTraced) return;
    this.trace.stored(address, length);
    this.store.address = address;
    this.store.length = length;
    this.tell("store");
  }

  private enter(id: number, resumes: boolean): void {
    const { machine, checkpoints } = this;
    this.isTraced = id === this.invocation;
    if (this.isTraced && resumes) checkpoints.offer();
    machine.real.set(WORDS.tracing, Number(this.isTraced));
    machine.watch(0, this.isTraced ? EVERY_ADDRESS : checkpoints.buffersEnd);
  }
}
