// The debugger's calls. It replays one invocation on the CPU, so a move can go backwards as well as forwards.
// Steps are indices into `kernelSteps(experiment)`, an iteration counts a step's earlier runs, and an invocation is
// its id: x + width × (y + height × z).
import type { Diagnostic, Place } from "./diagnostic.ts";
import type { BufferSummary, DeviceChoice, ExperimentDocument } from "./run.ts";

export interface SourceLine {
  /** Absolute, or `WAT_VIEW_FILE`. The step's kernel by default. */
  readonly file?: string;
  readonly line: number;
}

/** One invocation in one run of a step. */
export interface InvocationRun {
  readonly step: number;
  /** The step's first run by default. */
  readonly iteration?: number;
  readonly invocation: number;
}

export interface BufferElement {
  readonly buffer: string;
  /** The element's number in the flat buffer. */
  readonly index: number;
}

export type NonFinite = "nan" | "infinity";

/** Where a session begins. A diagnostic's `debug`, a write's `start` and a finding's `start` can be passed as they are. */
export type DebugStart =
  /** At the invocation's first line, or at a pass through `at`. Passes count from 0, which is the default. */
  | ({
      readonly kind: "invocation";
      readonly at?: SourceLine;
      readonly pass?: number | "last";
    } & InvocationRun)
  /** Just after the last write to an element: a pixel, a row or a difference. `step` and `iteration` name the last run to look at. */
  | ({ readonly kind: "element"; readonly step?: number; readonly iteration?: number } & BufferElement)
  /** Just after one write. `ordinal` counts the invocation's earlier writes to the element, and `bytes` is what it left there. */
  | ({ readonly kind: "write"; readonly ordinal: number; readonly bytes: readonly number[] } & InvocationRun &
      BufferElement)
  /** At the trap, in the step's first run that has one. Without an invocation, it is the lowest that traps. */
  | { readonly kind: "trap"; readonly step: number; readonly invocation?: number }
  /** Just after the operation that first made one: in `within`, or else in the whole experiment. */
  | { readonly kind: NonFinite; readonly within?: InvocationRun };

export interface DebugOptions {
  /** Runs the steps before the one that is debugged. The best device by default. */
  readonly device?: DeviceChoice;
  /** Searches look at only this many frames, as after a run that paused. */
  readonly frames?: number;
}

export interface Breakpoint extends SourceLine {
  /** An expression. The breakpoint stops only where it is not zero, or where it cannot be evaluated. */
  readonly condition?: string;
}

export interface DebugMove {
  /** `restart` goes to the first line, and `end` to the end, past any breakpoint. */
  readonly kind: "into" | "over" | "out" | "continue" | "restart" | "end";
  readonly reverse?: boolean;
  /** These can stop any move but `restart` and `end`. One on a line with no code moves to the next line that has some. */
  readonly breakpoints?: readonly Breakpoint[];
  /** A breakpoint on the current line counts too, as it must at the start of a session. */
  readonly mayStay?: boolean;
  /** With `continue`: run to this line, unless a breakpoint comes first. */
  readonly to?: SourceLine;
}

/** A variable, a part of one, or the value of an expression. */
export interface DebugValue {
  readonly name: string;
  /** As the source spells it, or a WebAssembly type. */
  readonly type: string;
  /** `0.25`, `photo[1031]`, `{x: 1, y: 2}`, `not yet set` or `optimised out`. */
  readonly text: string;
  /** Why it has no value. */
  readonly missing?: "not yet set" | "optimised out" | "unreadable";
  /** For a number, a truth value or an enumeration. A 64-bit integer is exact only in `text`. */
  readonly number?: number;
  /** For a pointer into a buffer, the element there. */
  readonly element?: BufferElement;
  /** How many parts `debugExpand` has for it. */
  readonly children: number;
  /** Names it for `debugExpand`. It stays the same from stop to stop, so it can key what is expanded. */
  readonly path: readonly string[];
}

export interface DebugScope {
  /** `Locals` and `Operand stack` stand in for `Variables` without debug information. The stack's top comes first. */
  readonly name: "Variables" | "Locals" | "Operand stack" | "Workgroup memory" | "Globals" | "Invocation";
  readonly values: readonly DebugValue[];
}

/** What the latest run of a line assigned, such as `sum = 4.5` or `out[7] = 2`. */
export interface LineValues {
  readonly file: string;
  readonly line: number;
  /** The stop's `time` at the latest of them. */
  readonly time: number;
  readonly values: readonly Pick<DebugValue, "name" | "text">[];
}

/** What one call shows. Empty scopes are left out. */
export interface FrameView {
  readonly scopes: readonly DebugScope[];
  readonly lineValues: readonly LineValues[];
}

/** A call in progress. One in a library has no place. */
export interface DebugFrame extends Place {
  readonly name: string;
  readonly isInlined: boolean;
  /** The instruction's byte offset in the module that is debugged, which is not the listing's if that is a debug build. */
  readonly offset: number;
}

export type StopReason =
  "start" | "step" | "breakpoint" | "paused" | "write" | NonFinite | "trap" | "finished";

/** A moment in an invocation. Its place and its view are those of `frames[frame]`. */
export interface DebugStop extends Place, FrameView {
  readonly reason: StopReason;
  /** What happened, in a sentence: the trap, the write, `sqrt(-1) made a NaN`, or why a condition failed. */
  readonly message?: string;
  readonly invocation: number;
  /** Its x, y and z in the grid, and its workgroup's. */
  readonly coordinates: readonly number[];
  readonly group: readonly number[];
  /** Grows as the invocation runs. Equal times are the same moment. */
  readonly time: number;
  /** No move goes further back, or further on. */
  readonly isFirst: boolean;
  readonly isLast: boolean;
  /** Innermost first, and no more than 200. */
  readonly frames: readonly DebugFrame[];
  /** The innermost frame that has a place. */
  readonly frame: number;
}

export interface DebugSession {
  readonly step: number;
  readonly iteration: number;
  /** The step's label, and how often it runs in the experiment. */
  readonly label: string;
  readonly runs: number;
  readonly threads: readonly number[];
  readonly workgroup: readonly number[];
  /** `debug` was built again without optimisation. `same` is the very binary that the device runs. */
  readonly build: "debug" | "same";
  /** The lines where it can stop, ascending, by file. */
  readonly lines: Readonly<Record<string, readonly number[]>>;
  /** For a module with no source lines: the text of `WAT_VIEW_FILE`, which the stops then point into. */
  readonly wat?: string;
  /** What to know about this session, such as why there is no debug build. */
  readonly notes: readonly Diagnostic[];
  readonly stop: DebugStop;
}

/** Whether the debug build gives the optimised one's result, for the invocations that the session runs. */
export interface BuildComparison {
  readonly differs: boolean;
  /** A sentence to show either way. */
  readonly message: string;
}

export interface ElementWrite extends Place {
  readonly step: number;
  readonly iteration: number;
  /** Absent for a shader, of which only the result is known. */
  readonly invocation?: number;
  /** The element after the write. It is a list for an element with several numbers. */
  readonly value: number | readonly number[];
  readonly text: string;
  /** Debugs this write. Absent for a shader. */
  readonly start?: DebugStart;
}

export interface WriteHistory extends BufferElement {
  /** The element before any step ran. */
  readonly initial: string;
  /** Oldest first. */
  readonly writes: readonly ElementWrite[];
  /** How many writes are left out of the middle of a very long list. */
  readonly omitted: number;
}

export interface NonFiniteOrigin extends Place, Required<InvocationRun> {
  /** Such as `sqrt(-1) made a NaN`. */
  readonly message: string;
  readonly start: DebugStart;
}

export interface NonFiniteSearch {
  /** Absent if no operation made one. */
  readonly origin?: NonFiniteOrigin;
  /** Names the shaders that could not be searched. */
  readonly notes: readonly Diagnostic[];
}

export interface WatchRequest extends SourceLine {
  readonly step: number;
  readonly iteration?: number;
  /** A variable, or any expression. A struct or an array of up to 16 numbers gives a column for each. */
  readonly expression: string;
  /** Take it when the line has run, which is the default, or when it is about to. */
  readonly when?: "before" | "after";
  /** Which of an invocation's passes through the line, from 0. The last by default. */
  readonly pass?: number;
}

export interface GridWatch {
  /**
   * A buffer with an element for each invocation, in the shape of the grid. `inspect` and `exportBuffer` take its name,
   * until the next watch or run. `buffers()` does not list it.
   */
  readonly buffer: BufferSummary;
  /** The line that was watched: the one asked for, or the next that has code. */
  readonly line: number;
  /** How many invocations had no value there. If any had none, the buffer holds floats, and theirs are NaN. */
  readonly absent: number;
}

/**
 * A window has at most one session. Slow calls send `progress`, and `stop()` ends them, after which the session is
 * where it was. A shader's step is refused with a `ScoriaError` that says why.
 */
export interface DebugApi {
  /** Replaces the session, if there is one. The buffers that the window shows are left alone. */
  debugStart(document: ExperimentDocument, start: DebugStart, options?: DebugOptions): Promise<DebugSession>;
  debugMove(move: DebugMove): Promise<DebugStop>;
  /** Makes a forward move that is running stop at the next line, with the reason `paused`. It finds an endless loop. */
  debugPause(): Promise<void>;
  /** Goes to another invocation of the same run: to the same pass through the same line, or as near as it gets. */
  debugSwitch(invocation: number): Promise<DebugStop>;
  /** The variables of `frames[frame]` of the current stop. */
  debugFrame(frame: number): Promise<FrameView>;
  /** Up to `count` parts of a value, from `start`. It is 100 by default. */
  debugExpand(frame: number, path: readonly string[], start?: number, count?: number): Promise<DebugValue[]>;
  /** C's operators on variables, buffers and built-ins, for a hover or a watch list. A faulty expression rejects. */
  debugEvaluate(frame: number, expression: string): Promise<DebugValue>;
  /** Runs both builds, on another thread, so moves need not wait for it. */
  debugCompare(): Promise<BuildComparison>;
  debugClose(): Promise<void>;

  /** These three need no session, and leave one as it is. */
  whoWrote(
    document: ExperimentDocument,
    element: BufferElement,
    options?: DebugOptions,
  ): Promise<WriteHistory>;
  findNonFinite(
    document: ExperimentDocument,
    kind: NonFinite,
    options?: DebugOptions,
  ): Promise<NonFiniteSearch>;
  watchGrid(document: ExperimentDocument, request: WatchRequest, options?: DebugOptions): Promise<GridWatch>;
}

/** Why a shader's step cannot be debugged, for a disabled control as well as for the refusal. */
export const SHADERS_CANNOT_BE_DEBUGGED =
  "the debugger runs a kernel's WebAssembly on the CPU, and a shader has none";
