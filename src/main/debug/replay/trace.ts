import { KERNEL_LIMITS } from "../../../compiler/base/limits.ts";
import { CONTROL } from "../../reference/model/layout.ts";
import type { RealMemory } from "../../reference/runtime/real-memory.ts";
import { ThrownTrap } from "../../reference/runtime/traps.ts";
import { commonDepth, type Point } from "../code/points.ts";
import { PROBE, WORDS } from "../code/probe-calls.ts";
import type { TracedProgram } from "../code/programs.ts";

/** A call in progress. Values are lists of words, four for each. */
export interface Frame {
  readonly function: number;
  /** The time at which it began, which tells it from every other call. */
  readonly entered: number;
  /** The time at which it returned, after which other calls may use its stack. Until then it is infinite. */
  left: number;
  /** The stack pointer when it began. */
  readonly stackTop: number;
  /** The id of the last point that it passed, or -1. */
  point: number;
  /** The offset of the call that it is making. */
  site: number;
  /** When the current iteration began, for each loop that it is in. The first is the time of the call. */
  readonly iterations: number[];
  /** When a step last stopped on each `Point.line`. A `Visit` cannot say, since a recursive call replaces it. */
  readonly stoppedAt: Record<number, number>;
  readonly locals: number[];
  /** When each local was last set. */
  readonly setAt: number[];
  readonly operands: number[];
}

/** The latest pass through a line. */
export interface Visit {
  /** The `entered` of the call that made it. */
  frame: number;
  time: number;
  /** How many passes there have been, by any call. */
  count: number;
  /** From the latest pass that assigned anything. */
  assignments: Assignment[];
  assignedAt: number;
}

export interface Assignment {
  /** A real address, or for a local the complement of its index. */
  readonly address: number;
  readonly length: number;
  readonly time: number;
  /** The first eight bytes. */
  readonly low: number;
  readonly high: number;
  readonly point: number;
}

/** All that is known of an invocation's past. It is plain data, so that a checkpoint can clone it. */
export interface TraceState {
  /** Counts calls, points and stores. */
  time: number;
  firstStop: number;
  readonly frames: Frame[];
  /** The outermost of the user's calls. It is kept when it returns. */
  outermost?: Frame;
  readonly globals: number[];
  /** By `Point.line`. */
  readonly visits: (Visit | undefined)[];
  /** When each byte of the stack was last written, in pages from its top down. */
  readonly written: (Float64Array | undefined)[];
}

/** The engine's own limit varies from run to run, and a replay must not. */
const DEEPEST_CALL = 4 * KERNEL_LIMITS.recursionDepth;
const PAGE_BITS = 7;
const LARGEST_STACK = 2 ** 21;
/** Many are to the compiler's temporaries, which are not shown. */
const MOST_ASSIGNMENTS = 32;
const VALUE_WORD = WORDS.values / 4;

export function newTraceState(): TraceState {
  return { time: 0, firstStop: Infinity, frames: [], globals: [], visits: [], written: [] };
}

/** Follows an invocation by its probes. Its memory does not grow with the time that the invocation runs. */
export class Trace {
  state: TraceState = newTraceState();
  /** Where the stack begins, as an address of the kernel's. It is 0 if the module has no variables there. */
  private readonly stackTop: number;
  private readonly stackBytes: number;
  private readonly stackPointer: number;
  private readonly points: readonly Point[];

  constructor(
    private readonly traced: TracedProgram,
    private readonly real: RealMemory,
    private readonly ownBase: number,
  ) {
    const { module, functions } = traced.symbols;
    // The linker puts the stack pointer first.
    this.stackPointer = module.globals.findIndex(({ mutable, type }) => mutable && type === "i32");
    const initial = module.globals[this.stackPointer]?.initial;
    this.stackTop = functions.length > 0 && initial?.kind === "bits" ? Number(initial.bits) : 0;
    // Static data may lie below the stack.
    const dataEnds = module.data.map(({ destination, bytes }) =>
      destination?.kind === "bits" ? Number(destination.bits) + bytes.length : 0,
    );
    const bottom = dataEnds.reduce(
      (highest, end) => (end <= this.stackTop ? Math.max(highest, end) : highest),
      0,
    );
    this.stackBytes = Math.min(this.stackTop - bottom, LARGEST_STACK);
    this.points = traced.points.all;
  }

  /** Takes any probe but a point's. */
  probe(kind: number, index: number, words: number): number {
    const { state } = this;
    const { frames } = state;
    if (kind === PROBE.enter) return this.enter(index);
    if (kind === PROBE.returned) {
      while (frames.length > index) frames.pop()!.left = state.time;
      return 0;
    }
    const frame = frames[frames.length - 1]!;
    const values =
      kind === PROBE.global ? state.globals : kind === PROBE.local ? frame.locals : frame.operands;
    for (let word = 0; word < words; word++) values[4 * index + word] = this.real.words[VALUE_WORD + word]!;
    if (kind !== PROBE.local) return 0;
    frame.setAt[index] = ++state.time;
    if (frame.point >= 0)
      this.assign(frame, ~index, 4 * words, values[4 * index]!, values[4 * index + 1] ?? 0);
    return 0;
  }

  /**
   * Returns whether a step stops here. It does so once for each line in each iteration of the loops around it, so a
   * statement that spans lines, or the parts of a `for`, do not send it back and forth.
   */
  pass(point: Point): boolean {
    const { state } = this;
    const frame = state.frames[state.frames.length - 1]!;
    const { iterations } = frame;
    const time = ++state.time;
    const previous = frame.point < 0 ? undefined : this.points[frame.point]!;
    const isBack = point.id <= frame.point && !(point.loop?.isHidden && previous?.loop?.isHidden);
    const depth = point.loop?.depth ?? 0;
    frame.point = point.id;
    if (isBack || point.loop !== previous?.loop) {
      const common = commonDepth(previous?.loop, point.loop);
      if (isBack) iterations[common] = time;
      for (let inner = common + 1; inner <= depth; inner++) iterations[inner] = iterations[common]!;
    }
    if (point.line === previous?.line && !isBack) return false;
    if ((frame.stoppedAt[point.line] ?? 0) >= iterations[depth]!) return false;
    frame.stoppedAt[point.line] = time;
    const visit = (state.visits[point.line] ??= {
      frame: 0,
      time: 0,
      count: 0,
      assignments: [],
      assignedAt: 0,
    });
    if (visit.frame !== frame.entered) visit.assignments = [];
    visit.frame = frame.entered;
    visit.time = time;
    visit.count++;
    if (time < state.firstStop) state.firstStop = time;
    return true;
  }

  stored(address: number, length: number): void {
    const { state, real } = this;
    const own = address - this.ownBase;
    const isOnStack = this.markWritten(address, length);
    const { frames } = state;
    let depth = frames.length - 1;
    while (depth >= 0 && frames[depth]!.point < 0) depth--;
    // What a library writes in its own frames is nothing that the user's line assigned.
    if (depth < 0 || (isOnStack && own < (frames[depth + 1]?.stackTop ?? 0))) return;
    const [word, shift] = [address >>> 2, 8 * (address & 3)];
    const { words } = real;
    const low = shift ? (words[word]! >>> shift) | (words[word + 1]! << -shift) : words[word]!;
    const high = shift ? (words[word + 1]! >>> shift) | (words[word + 2]! << -shift) : words[word + 1]!;
    this.assign(frames[depth]!, address, length, low, high);
  }

  /** The part of `stored` that tells which variables are set. Returns whether the store is to the stack. */
  markWritten(address: number, length: number): boolean {
    const { written } = this.state;
    const time = ++this.state.time;
    const depth = this.ownBase + this.stackTop - address;
    if (address < this.ownBase || depth <= 0) return false;
    for (let below = Math.max(0, depth - length); below < Math.min(depth, this.stackBytes); below++)
      (written[below >>> PAGE_BITS] ??= new Float64Array(2 ** PAGE_BITS))[below & (2 ** PAGE_BITS - 1)] =
        time;
    return depth <= this.stackBytes;
  }

  /** When a byte of the stack was last written, or 0. It is undefined for any other byte. */
  writtenAt(address: number): number | undefined {
    const below = this.stackTop - 1 - address;
    if (below < 0 || below >= this.stackBytes) return undefined;
    return this.state.written[below >>> PAGE_BITS]?.[below & (2 ** PAGE_BITS - 1)] ?? 0;
  }

  private enter(index: number): number {
    const { state } = this;
    const { frames } = state;
    if (frames.length >= DEEPEST_CALL) throw new ThrownTrap("stack-exhausted");
    if (frames.length > 0) frames[frames.length - 1]!.site = this.real.get(CONTROL.site);
    const entered = ++state.time;
    const stackTop = (state.globals[4 * this.stackPointer] ?? 0) >>> 0;
    // prettier-ignore
    const frame = {
      function: index, entered, left: Infinity, stackTop, point: -1, site: 0, iterations: [entered], stoppedAt: {},
      locals: [], setAt: [], operands: [],
    };
    if ((state.outermost?.left ?? 0) !== Infinity && this.traced.symbols.own.has(index))
      state.outermost = frame;
    return frames.push(frame);
  }

  private assign(
    { point, entered }: Frame,
    address: number,
    length: number,
    low: number,
    high: number,
  ): void {
    const { time, visits } = this.state;
    const visit = visits[this.points[point]!.line]!;
    // A recursive call has been through the line since.
    if (visit.frame !== entered || visit.assignedAt < visit.time) visit.assignments = [];
    visit.frame = entered;
    visit.assignedAt = time;
    const { assignments } = visit;
    let place = 0;
    while (place < assignments.length && assignments[place]!.address !== address) place++;
    // A line's own assignment comes last, so the latest is always kept.
    assignments[Math.min(place, MOST_ASSIGNMENTS - 1)] = { address, length, time, low, high, point };
  }
}
