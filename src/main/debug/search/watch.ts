import type { WatchRequest } from "../../../protocol/debug.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { BUILTINS } from "../../reference/model/layout.ts";
import type { Observer } from "../../reference/runtime/observer.ts";
import type { DebugInput } from "../code/inputs.ts";
import type { Point } from "../code/points.ts";
import { PROBE, WORDS } from "../code/probe-calls.ts";
import { type TracedProgram, tracedProgram } from "../code/programs.ts";
import { Machine, withMachine } from "../replay/machine.ts";
import { type Frame, Trace } from "../replay/trace.ts";
import { Evaluator } from "../values/evaluate.ts";
import { FrameReader } from "../values/frame-reader.ts";
import { KernelMemory } from "../values/memory.ts";
import { OuterNames } from "../values/names.ts";
import { type Expression, parseExpression } from "../values/parse-expression.ts";
import { Wording } from "../values/wording.ts";
import { type WatchedValues, WatchTable } from "./watch-table.ts";

/** One of the invocations that take turns in a workgroup. Its trace's clock runs on from each invocation to the next. */
interface Lane {
  readonly trace: Trace;
  invocation: number;
  passes: number;
  /** The call that is on the watched line, with its depth and its last point there. */
  open?: { readonly frame: Frame; readonly depth: number; readonly point: Point };
  /** The pass in progress has been read. */
  isTaken: boolean;
}

/** Evaluates an expression at a line, in every invocation. */
export function watchGrid(
  input: DebugInput,
  request: WatchRequest,
  onProgress: (fraction: number) => void,
): WatchedValues & { readonly line: number } {
  const traced = tracedProgram(input.debugged, input);
  const { file, line } = traced.points.expect(request);
  const watcher = new Watcher(traced, input, request);
  withMachine(watcher.machine, (machine) => machine.runGroups(onProgress));
  const values = watcher.table.finish();
  if (values) return { ...values, line };
  const pass = request.pass ? ` ${request.pass + 1} times` : "";
  const { message = `no invocation reaches this line${pass}`, help } = watcher.problem?.diagnostics[0] ?? {};
  throw new ScoriaError({ file, line, message, help });
}

class Watcher implements Observer {
  readonly machine: Machine;
  readonly table: WatchTable;
  /** Why the first invocation with no value had none. */
  problem?: ScoriaError;
  private readonly memory: KernelMemory;
  private readonly expression: Expression;
  private readonly isWatched: Uint8Array;
  private readonly lanes: Lane[] = [];
  private lane!: Lane;

  constructor(
    private readonly traced: TracedProgram,
    input: DebugInput,
    private readonly request: WatchRequest,
  ) {
    this.expression = parseExpression(request.expression);
    this.table = new WatchTable(
      input.kernel.options.launch.threads.reduce((product, side) => product * side),
    );
    this.machine = new Machine(traced, input, this);
    this.memory = new KernelMemory(this.machine, input.types);
    this.isWatched = new Uint8Array(traced.points.all.length);
    for (const { id } of traced.points.at(request)) this.isWatched[id] = 1;
    const { real, launch } = this.machine;
    real.set(WORDS.tracing, 1);
    this.machine.watch(launch.ownBase, 2 ** 32 - 1 - launch.ownBase);
  }

  enter(invocation: number, resumes: boolean): void {
    const { real, launch } = this.machine;
    const index = this.traced.program.waits ? real.get(BUILTINS.local_index) : 0;
    this.lane = this.lanes[index] ??= {
      trace: new Trace(this.traced, real, launch.ownBase),
      invocation,
      passes: 0,
      isTaken: false,
    };
    if (resumes) return;
    this.lane.invocation = invocation;
    this.lane.passes = 0;
    this.lane.open = undefined;
  }

  stored(address: number, length: number): void {
    this.lane.trace.markWritten(address, length);
  }

  probe(kind: number, first: number, second: number): number {
    const { lane } = this;
    if (kind === PROBE.point) this.pass(this.traced.points.all[first]!);
    else if (kind === PROBE.returned && lane.open && first < lane.open.depth) this.leave();
    return kind === PROBE.point ? 0 : lane.trace.probe(kind, first, second);
  }

  ended(trap: unknown): void {
    if (this.lane.open && !trap) this.leave();
  }

  private pass(point: Point): void {
    const { lane } = this;
    const { frames } = lane.trace.state;
    const frame = frames[frames.length - 1]!;
    if (lane.open?.frame === frame) {
      // The step of a `for` belongs to the pass that has been read already.
      if (point.line !== lane.open.point.line || (point.id <= frame.point && !lane.isTaken))
        this.leave(point.offset);
    }
    const isStop = lane.trace.pass(point);
    if (!this.isWatched[point.id]) return;
    if (isStop) [lane.passes, lane.isTaken] = [lane.passes + 1, false];
    if (lane.passes - 1 !== (this.request.pass ?? lane.passes - 1)) lane.open = undefined;
    else if (this.request.when !== "before") lane.open = { frame, depth: frames.length, point };
    else if (isStop) this.take(frame, point, point.offset);
  }

  /** `offset` is the next instruction's, unless the call has returned. */
  private leave(offset?: number): void {
    const { frame, point } = this.lane.open!;
    this.lane.open = undefined;
    this.lane.isTaken = true;
    this.take(frame, point, offset ?? this.traced.symbols.module.functions[frame.function]!.body!.end - 1);
  }

  private take(frame: Frame, point: Point, offset: number): void {
    const { trace, invocation } = this.lane;
    const around = { traced: this.traced, trace, memory: this.memory };
    const wording = new Wording(new OuterNames(around));
    // In Rust, the scope of a `let` begins after it. In C, that of a block's last line ends with it.
    const { symbols } = this.traced;
    const innermost = symbols.scopesAt(frame.function, point.offset).at(-1)!;
    const isInner = offset !== point.offset && symbols.scopesAt(frame.function, offset).includes(innermost);
    try {
      const reader = new FrameReader(around, frame, point.call, offset, isInner ? offset : point.offset);
      this.table.set(invocation, new Evaluator(wording, reader).evaluate(this.expression), wording);
    } catch (error) {
      if (!(error instanceof ScoriaError)) throw error;
      this.problem ??= error;
      this.table.clear(invocation);
    }
  }
}
