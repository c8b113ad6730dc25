// The debugger. It gets a step's buffers from the device, builds the kernel without optimisation, and replays one
// invocation on the CPU reference, in a thread that Stop can end. `code/` prepares a module, `replay/` runs it to any
// moment, `values/` reads it there, and `search/` asks questions of every invocation.
import type {
  Breakpoint,
  BuildComparison,
  DebugMove,
  DebugOptions,
  DebugSession,
  DebugStart,
  DebugStop,
  DebugValue,
  FrameView,
} from "../../protocol/debug.ts";
import { type Diagnostic, ScoriaError } from "../../protocol/diagnostic.ts";
import { stopped } from "../base/abort.ts";
import { type TaskOptions, TaskThread } from "../base/task-thread.ts";
import { Turns } from "../base/turns.ts";
import type { Job } from "../engine/engine.ts";
import type { OpenExperiment } from "../engine/open-experiment.ts";
import { STACK_MEBIBYTES } from "../reference/client.ts";
import type { DebugInput } from "./code/inputs.ts";
import type { Arrival, DebugTasks, LineVisit } from "./debug-worker.ts";
import { checkInvocation, Rehearsal } from "./rehearsal.ts";
import { Searches } from "./searches.ts";
import type { Bookmark, Goal } from "./session.ts";

interface OpenSession {
  readonly input: DebugInput;
  readonly facts: Pick<DebugSession, "label" | "threads" | "build">;
  bookmark: Bookmark;
}

const createThread = (): TaskThread<DebugTasks> =>
  new TaskThread("debug/debug-worker", { stackSizeMb: STACK_MEBIBYTES });

/** One user's session, and the searches that lead to one. */
export class Debugger {
  private readonly stepping = createThread();
  private readonly searching = createThread();
  /** A comparison never ends if the kernel does not, so it must not hold up the others. */
  private readonly comparing = createThread();
  private readonly turns = new Turns();
  private readonly pauseFlag = new Int32Array(new SharedArrayBuffer(4));
  private session?: OpenSession;
  /** The session that the stepping thread has. After a Stop, a new thread goes back to the bookmark. */
  private loaded?: OpenSession;
  private comparison?: AbortController;
  /** Ends the moves in progress. */
  private closing = new AbortController();

  /** The job must have its turn with the devices, as for `search`. */
  start(
    job: Job,
    open: OpenExperiment,
    start: DebugStart,
    options: DebugOptions = {},
  ): Promise<DebugSession> {
    this.stepping.start();
    return Rehearsal.during(job, open, options, async (rehearsal) => {
      const searches = new Searches(rehearsal, this.searching);
      const { execution, invocation, goal } = await locate(rehearsal, searches, start);
      const { input, build, wat, notes } = await rehearsal.debugInput(execution);
      const { label, runs, threads, workgroup } = rehearsal.stepOf(execution);
      const facts = { label, runs, threads, workgroup, build };
      const { stop, bookmark, lines, problem } = await this.turns.take(async () => {
        this.loaded = undefined;
        const begun = await searches.ask(execution, "debugging %", (task) =>
          this.stepping.call(task, "begin", input, invocation, goal),
        );
        this.comparison?.abort(stopped());
        this.session = this.loaded = { input, facts, bookmark: begun.bookmark };
        return begun;
      });
      return {
        ...rehearsal.executions[execution]!,
        ...facts,
        lines,
        wat,
        notes: [...notes, ...notesOn(bookmark, problem)],
        stop,
      };
    });
  }

  search<Result>(
    job: Job,
    open: OpenExperiment,
    options: DebugOptions,
    work: (searches: Searches) => Promise<Result>,
  ): Promise<Result> {
    this.searching.start();
    return Rehearsal.during(job, open, options, (rehearsal) => work(new Searches(rehearsal, this.searching)));
  }

  async move(job: Job, move: DebugMove): Promise<DebugStop> {
    this.pauseFlag[0] = 0;
    return (await this.travel(job, (task) => this.stepping.call(task, "move", move, this.pauseFlag))).stop;
  }

  pause(): void {
    this.pauseFlag[0] = 1;
  }

  async switchTo(job: Job, invocation: number): Promise<DebugStop> {
    checkInvocation(this.open.facts.threads, invocation);
    return (await this.travel(job, (task) => this.stepping.call(task, "switchTo", invocation))).stop;
  }

  /** Each time that the invocation is about to run a line, or any line, up to `limit` times. `stop` is where it then is. */
  visit(
    job: Job,
    at: Breakpoint | undefined,
    expressions: readonly string[],
    limit: number,
  ): Promise<{ stop: DebugStop; visits: LineVisit[] }> {
    return this.travel(job, (task) => this.stepping.call(task, "visit", at, expressions, limit));
  }

  frame(job: Job, frame: number): Promise<FrameView> {
    return this.ask(job, (task) => this.stepping.call(task, "frame", frame));
  }

  expand(
    job: Job,
    frame: number,
    path: readonly string[],
    start: number = 0,
    count: number = 100,
  ): Promise<DebugValue[]> {
    return this.ask(job, (task) => this.stepping.call(task, "expand", frame, path, start, count));
  }

  evaluate(job: Job, frame: number, expression: string): Promise<DebugValue> {
    return this.ask(job, (task) => this.stepping.call(task, "evaluate", frame, expression));
  }

  /** A later comparison ends this one, and so does the end of the session. */
  async compare(job: Job): Promise<BuildComparison> {
    const { input, facts, bookmark } = this.open;
    if (facts.build === "same") return { differs: false, message: "this is the build that the device runs" };
    this.comparison?.abort(stopped());
    this.comparison = new AbortController();
    const signal = AbortSignal.any([job.signal, this.comparison.signal]);
    return job.during("debugging", facts.label, () =>
      this.comparing.call({ signal }, "compareBuilds", input, bookmark.invocation),
    );
  }

  /** Ends the session, and frees its threads. A search in progress goes on. */
  async close(): Promise<void> {
    this.session = this.loaded = undefined;
    this.comparison?.abort(stopped());
    this.closing.abort(stopped());
    this.closing = new AbortController();
    await Promise.all([this.turns.take(() => this.stepping.dispose()), this.comparing.dispose()]);
  }

  async dispose(): Promise<void> {
    await Promise.all([this.close(), this.searching.dispose()]);
  }

  private get open(): OpenSession {
    if (!this.session)
      throw new ScoriaError({
        message: "nothing is being debugged",
        help: "start from a pixel, a row or an invocation",
      });
    return this.session;
  }

  private travel<Result extends Arrival>(
    job: Job,
    task: (options: TaskOptions) => Promise<Result>,
  ): Promise<Result> {
    return this.ask(job, async (options) => {
      const { open } = this;
      const arrival = await task(options);
      open.bookmark = arrival.bookmark;
      return arrival;
    });
  }

  private ask<Result>(job: Job, task: (options: TaskOptions) => Promise<Result>): Promise<Result> {
    const options = { signal: AbortSignal.any([job.signal, this.closing.signal]) };
    return this.turns.take(async () => {
      const { open } = this;
      try {
        return await job.during("debugging", open.facts.label, async () => {
          if (this.loaded !== open) await this.stepping.call(options, "resume", open.input, open.bookmark);
          this.loaded = open;
          return task(options);
        });
      } catch (error) {
        if (!(error instanceof ScoriaError) || error.failure !== "input") this.loaded = undefined;
        throw error;
      }
    });
  }
}

/** The run, the invocation and the moment that a start stands for. */
async function locate(
  rehearsal: Rehearsal,
  searches: Searches,
  start: DebugStart,
): Promise<{ execution: number; invocation: number; goal: Goal }> {
  switch (start.kind) {
    case "invocation":
      return {
        execution: rehearsal.find(start),
        invocation: start.invocation,
        goal: { kind: "line", at: start.at, pass: start.pass },
      };
    case "element":
      return locate(rehearsal, searches, await searches.lastWrite(start));
    case "write": {
      const execution = rehearsal.find(start);
      if (rehearsal.stepOf(execution).writes.includes(rehearsal.bufferOf(start).name))
        return { execution, invocation: start.invocation, goal: start };
      throw new ScoriaError({ message: `step ${start.step + 1} does not write buffer "${start.buffer}"` });
    }
    case "trap":
      return { ...(await searches.findTrap(start.step, start.invocation)), goal: { kind: "trap" } };
    default: {
      const { kind, within: given } = start;
      const { origin, notes = [] } = given ? {} : await searches.findFirst(kind);
      const within = given ?? origin;
      if (within) return { execution: rehearsal.find(within), invocation: within.invocation, goal: { kind } };
      const message = `no operation makes ${kind === "nan" ? "a NaN" : "an infinity"} from other values`;
      throw new ScoriaError({
        message,
        details: notes.map((note) => note.message),
        help: "look for one in the buffers' initial contents",
      });
    }
  }
}

function notesOn({ afterEarlier }: Bookmark, problem: string | undefined): Diagnostic[] {
  const messages = [
    afterEarlier && "what this invocation does depends on earlier ones, so those have run first, in order",
    problem && `variables are not known, because the debug information cannot be read: ${problem}`,
  ];
  return messages.flatMap((message) => (message ? { severity: "note", message } : []));
}
