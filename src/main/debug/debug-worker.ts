import type {
  Breakpoint,
  BufferElement,
  DebugMove,
  DebugSession,
  DebugStop,
  DebugValue,
  FrameView,
  NonFinite,
  WatchRequest,
} from "../../protocol/debug.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { reportProgress, serveTasks } from "../base/serve-tasks.ts";
import type { DebugInput, RunInput } from "./code/inputs.ts";
import { compareBuilds } from "./search/compare-builds.ts";
import { findFirst, findTrap } from "./search/faults.ts";
import { watchGrid } from "./search/watch.ts";
import { findWrites, type FoundWrites, refineWrites } from "./search/writes.ts";
import { type Bookmark, type Goal, Session } from "./session.ts";
import { parseExpression } from "./values/parse-expression.ts";

export interface Arrival {
  readonly stop: DebugStop;
  readonly bookmark: Bookmark;
}

/** A stop, with the values of the expressions that were asked for. */
export type LineVisit = DebugStop & { readonly results: readonly DebugValue[] };

let session: Session | undefined;

const arrive = (stop: DebugStop): Arrival => ({ stop, bookmark: session!.bookmark });

function replaceSession(input: DebugInput, floats: NonFinite | undefined): Session {
  session?.close();
  return (session = new Session(input, floats, reportProgress));
}

/** An expression may have a value at some stops and not at others. */
function tryToEvaluate(frame: number, expression: string): DebugValue {
  try {
    return session!.stepper.moment.evaluate(frame, expression);
  } catch (error) {
    if (!(error instanceof ScoriaError)) throw error;
    return {
      name: expression,
      type: "",
      text: error.diagnostics[0]!.message,
      missing: "unreadable",
      children: 0,
      path: [],
    };
  }
}

const TASKS = {
  begin(
    input: DebugInput,
    invocation: number,
    goal: Goal,
  ): Arrival & Pick<DebugSession, "lines"> & { problem?: string } {
    const begun = replaceSession(
      input,
      goal.kind === "nan" || goal.kind === "infinity" ? goal.kind : undefined,
    );
    const arrival = arrive(begun.begin(invocation, goal));
    const { points, symbols } = begun.stepper.replay.traced;
    return { ...arrival, lines: points.lines, problem: symbols.problem };
  },
  resume: (input: DebugInput, bookmark: Bookmark): void =>
    replaceSession(input, bookmark.floats).resume(bookmark),
  move: (move: DebugMove, pause: Int32Array): Arrival =>
    arrive(session!.stepper.move(move, () => pause[0] !== 0)),
  switchTo: (invocation: number): Arrival => arrive(session!.switchTo(invocation)),
  frame: (frame: number): FrameView => session!.stepper.moment.view(frame),
  expand: (frame: number, path: readonly string[], start: number, count: number): DebugValue[] =>
    session!.stepper.moment.expand(frame, path, start, count),
  evaluate: (frame: number, expression: string): DebugValue =>
    session!.stepper.moment.evaluate(frame, expression),
  /** Up to `limit` hits of a breakpoint, or of any line, in one run. It ends at the next, or at the invocation's end. */
  visit(
    at: Breakpoint | undefined,
    expressions: readonly string[],
    limit: number,
  ): Arrival & { visits: LineVisit[] } {
    const { stepper } = session!;
    const visits: LineVisit[] = [];
    if (at) stepper.replay.traced.points.expect(at);
    [...expressions, at?.condition || "1"].forEach((text) => parseExpression(text));
    stepper.visit(at, (problem) => {
      if (visits.length === limit) return true;
      const stop = stepper.stop(at ? "breakpoint" : "step", problem);
      visits.push({ ...stop, results: expressions.map((text) => tryToEvaluate(stop.frame, text)) });
      return false;
    });
    return { ...arrive(stepper.stop("step")), visits };
  },

  findWrites: (input: RunInput, element: BufferElement): FoundWrites =>
    findWrites(input, element, reportProgress),
  refineWrites,
  findFirst: (input: DebugInput, kind: NonFinite): ReturnType<typeof findFirst> =>
    findFirst(input, kind, reportProgress),
  findTrap: (input: RunInput, invocation: number | undefined): number | undefined =>
    findTrap(input, invocation, reportProgress),
  watchGrid: (input: DebugInput, request: WatchRequest): ReturnType<typeof watchGrid> =>
    watchGrid(input, request, reportProgress),
  compareBuilds,
};

export type DebugTasks = typeof TASKS;

// A trap is an exception, and a million stack traces would take longer than the kernel.
Error.stackTraceLimit = 0;
serveTasks(TASKS);
