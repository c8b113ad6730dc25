import type { Breakpoint, DebugMove, DebugStop, StopReason } from "../../protocol/debug.ts";
import { MEANINGS } from "../engine/run/traps.ts";
import { CONTROL } from "../reference/model/layout.ts";
import { coordinatesOf } from "../reference/runtime/grid.ts";
import type { ThrownTrap } from "../reference/runtime/traps.ts";
import { Breakpoints } from "./breakpoints.ts";
import { liesIn, type Point } from "./code/points.ts";
import type { Replay, ReplayEvent } from "./replay/replay.ts";
import type { Surroundings } from "./values/frame-reader.ts";
import { KernelMemory } from "./values/memory.ts";
import { Moment } from "./values/moment.ts";

/** Moves through one invocation, and describes where it is. */
export class Stepper {
  readonly around: Surroundings;

  constructor(readonly replay: Replay) {
    const { traced, trace, machine, input } = replay;
    this.around = { traced, trace, memory: new KernelMemory(machine, input.types) };
  }

  /** The last point that the innermost of the user's calls has passed. */
  get point(): Point | undefined {
    const frame = this.replay.trace.state.frames.findLast(({ point }) => point >= 0);
    return frame && this.replay.traced.points.all[frame.point];
  }

  /** It holds until the next move. */
  get moment(): Moment {
    const { event, trap, trace, machine } = this.replay;
    const { frames, outermost } = trace.state;
    if (event === "end" && !trap) return new Moment(this.around, outermost ? [outermost] : [], -1);
    if (event === "line" || event === "point") return new Moment(this.around, frames, this.point!.offset);
    return new Moment(this.around, frames, machine.real.get(CONTROL.site), event !== "end");
  }

  stop(given: StopReason, said?: string): DebugStop {
    const { event, trap, time, invocation, machine, trace } = this.replay;
    const { moment } = this;
    const { launch } = machine;
    const frame = Math.max(
      0,
      moment.frames.findIndex(({ line }) => line !== undefined),
    );
    const { file, line, column } = moment.frames[frame] ?? {};
    const isLast = event === "end";
    return {
      reason: isLast ? (trap ? "trap" : "finished") : given,
      message: isLast && trap ? this.describeTrap(trap) : said,
      ...{ file, line, column, invocation, time, isLast, frame },
      coordinates: coordinatesOf(invocation, launch.setting.threads),
      group: coordinatesOf(launch.placeOf(invocation).group, launch.groups),
      isFirst: time <= trace.state.firstStop,
      frames: moment.frames,
      ...moment.view(frame),
    };
  }

  /** `isPaused` is asked at each point of a forward move. */
  move(
    { kind, reverse, breakpoints = [], mayStay, to }: DebugMove,
    isPaused: () => boolean = () => false,
  ): DebugStop {
    const { replay } = this;
    if (kind === "restart" || (kind === "end" && reverse)) return this.restart();
    if (to) replay.traced.points.expect(to);
    const [stops, goal] = [kind === "end" ? [] : breakpoints, to ? [to] : []].map(
      (list) => new Breakpoints(this.around, list),
    );
    const here = mayStay && replay.event === "line" ? stops!.check() : undefined;
    if (here) return this.stop("breakpoint", here.problem);
    const arrives = this.destinationOf(kind, reverse);
    const matches = (event: ReplayEvent): boolean =>
      arrives(event) || (event === "line" && (stops!.check() ?? goal!.check()) !== undefined);
    const now = replay.time;
    let paused = false;
    if (reverse) {
      const time = replay.findLast(now, matches);
      if (time === undefined) return this.restart();
      replay.goTo(time);
    } else if (replay.event !== "end") {
      replay.run(
        now + 1,
        (event) =>
          replay.time > now &&
          (matches(event) || (paused = (event === "line" || event === "point") && isPaused())),
      );
    }
    const hit = replay.event === "line" && !paused ? stops!.check() : undefined;
    return this.stop(paused ? "paused" : hit ? "breakpoint" : "step", hit?.problem);
  }

  restart(message?: string): DebugStop {
    this.replay.run(0, (event) => event === "line");
    return this.stop("start", message);
  }

  /** Runs from the start, and halts at the first hit of the breakpoint for which `visit` returns true. */
  visit(breakpoint: Breakpoint | undefined, visit: (problem?: string) => boolean): void {
    const hits = breakpoint && new Breakpoints(this.around, [breakpoint]);
    this.replay.run(0, (event) => {
      const hit = event === "line" && (hits ? hits.check() : {});
      return hit ? visit(hit.problem) : false;
    });
  }

  /** Goes to the same pass through the same line as `other` is at, or to its own last pass if it makes fewer. */
  follow(other: Stepper): DebugStop {
    const { replay } = this;
    const { point } = other;
    if (!point || (other.replay.event === "end" && !other.replay.trap)) {
      replay.run(0, () => false);
      return this.stop("finished");
    }
    const wanted = other.replay.trace.state.visits[point.line]!.count;
    let [passes, time] = [0, 0];
    replay.run(0, (event) => {
      if (event !== "line" || this.point!.line !== point.line) return false;
      time = replay.time;
      return ++passes === wanted;
    });
    const subject = `invocation ${replay.invocation}`;
    if (passes === wanted) return this.stop("step");
    if (passes === 0) return this.restart(`${subject} never reaches line ${point.place.line}`);
    replay.goTo(time);
    return this.stop("step", `this is the last time that ${subject} reaches line ${point.place.line}`);
  }

  /** A step over stays in the calls that are in progress, and a step out leaves the innermost. An inlined call counts as one. */
  private destinationOf(kind: DebugMove["kind"], reverse: boolean = false): (event: ReplayEvent) => boolean {
    if (kind !== "over" && kind !== "out") return (event) => kind === "into" && event === "line";
    const { trace, traced } = this.replay;
    const points = traced.points.all;
    const calls = trace.state.frames.map(({ entered, point }) => ({ entered, call: points[point]?.call }));
    // From the end, the call to step back in is the one that has just returned.
    const { outermost } = trace.state;
    return (event) => {
      if (event !== "line" && !(event === "point" && kind === "out" && !reverse)) return false;
      const { frames } = trace.state;
      const [depth, frame] = [frames.length - 1, frames.at(-1)!];
      const { call } = points[frame.point]!;
      if (calls[depth]?.entered !== frame.entered)
        return kind === "over" && frame.entered === outermost?.entered && !call;
      if (!liesIn(calls[depth].call, call)) return false;
      return kind === "over" || depth < calls.length - 1 || call !== calls[depth].call;
    };
  }

  private describeTrap({ kind, access }: ThrownTrap): string {
    if (!access) return MEANINGS[kind][0];
    const { buffer, byte, write } = access;
    const verb = write ? "write" : "read";
    const region = this.replay.machine.regionOf(buffer);
    if (!region) return `${verb} out of bounds of workgroup memory (byte ${byte})`;
    const { bytes } = this.around.memory.elementOf(buffer);
    const side = byte < 0 ? "before the start" : "past the end";
    return `${verb} ${side} of buffer "${buffer}": element ${Math.floor(byte / bytes)} of ${region.byteLength / bytes}`;
  }
}
