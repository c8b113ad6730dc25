import type { ValueType, WasmInstruction } from "../../../compiler/wasm/module.ts";
import type { SourceLine } from "../../../protocol/debug.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { LINE_ROW_WIDTH, type SourceLocation } from "../../../protocol/source.ts";
import { isDirectCall, isIndirectCall } from "../../reference/instrument/call-graph.ts";
import { liveInstructions } from "../../reference/instrument/operand-stack.ts";
import type { Call, Symbols } from "./symbols.ts";

export interface Loop {
  readonly outer?: Loop;
  /** 1 for an outermost loop. */
  readonly depth: number;
  readonly start: number;
  end: number;
  /** The least line in it, by the inlined call that the line is in. */
  readonly firstLines: Map<Call | undefined, number>;
  /** All its code is at one column of one line, so it is inside a macro or an inlined library call, and a step passes over it. */
  isHidden?: boolean;
}

/** An instruction before which the running invocation reports where it is. */
export interface Point {
  readonly id: number;
  /** Its place in the body. */
  readonly position: number;
  readonly offset: number;
  readonly place: SourceLocation;
  /** Equal for the points of one line, in one function and one inlined call. */
  readonly line: number;
  readonly call?: Call;
  readonly loop?: Loop;
  /** The types on the whole operand stack, in a function that DWARF does not describe. */
  readonly stack?: readonly ValueType[];
}

const STRUCTURE = /^(block|loop|else|end)$/;

export const isCall = ({ name }: WasmInstruction): boolean => isDirectCall(name) || isIndirectCall(name);

/** The points of the user's functions: where the line or the scope changes, where paths join, and after each call. */
export class Points {
  readonly all: Point[] = [];
  readonly byFunction = new Map<number, Point[]>();
  /** Ascending, by file. */
  readonly lines: Record<string, number[]> = {};
  private lineCount = 0;

  constructor(private readonly symbols: Symbols) {
    for (const index of symbols.own) this.byFunction.set(index, this.findIn(index));
    const lines = new Map<string, Set<number>>();
    for (const { place } of this.all)
      lines.set(place.file, (lines.get(place.file) ?? new Set()).add(place.line));
    for (const [file, set] of lines) this.lines[file] = [...set].sort((a, b) => a - b);
  }

  /** The line itself, or the next one that has code. */
  private resolve({ file = this.mainFile, line }: SourceLine): Required<SourceLine> | undefined {
    const found = Object.hasOwn(this.lines, file)
      ? this.lines[file]!.find((each) => each >= line)
      : undefined;
    return found === undefined ? undefined : { file, line: found };
  }

  /** As `resolve`, but a line with no code at or after it is the user's error. */
  expect(wanted: SourceLine): Required<SourceLine> {
    const found = this.resolve(wanted);
    if (found) return found;
    const { file = this.mainFile, line } = wanted;
    const lines = Object.hasOwn(this.lines, file) ? this.lines[file]! : undefined;
    const help = lines
      ? `its code is on lines ${lines[0]} to ${lines.at(-1)}`
      : `its code is in ${Object.keys(this.lines).join(", ")}`;
    throw new ScoriaError({ file, line, message: "the kernel has no code on this line or after it", help });
  }

  at(wanted: SourceLine): Point[] {
    const { file, line } = this.resolve(wanted) ?? {};
    return this.all.filter(({ place }) => place.line === line && place.file === file);
  }

  private get mainFile(): string {
    const [kernel = ""] = this.symbols.code.inputs;
    return kernel in this.lines ? kernel : (Object.keys(this.lines)[0] ?? kernel);
  }

  private findIn(index: number): Point[] {
    const { symbols } = this;
    const source = symbols.module.functions[index]!;
    const isDescribed = symbols.functionAt(index) !== undefined;
    const firstStatement = isDescribed ? this.endOfPrologue(index) : 0;
    const lines = new Map<Call | undefined, Map<string, number>>();
    const [points, open]: [Point[], (Loop | undefined)[]] = [[], []];
    const firstPlaces = new Map<Loop, SourceLocation>();
    let previous: Point | undefined;
    let previousScope: unknown;
    for (const { instruction, index: position, blocks } of liveInstructions(symbols.module, source)) {
      const { name, offset } = instruction;
      const loop = open.at(-1);
      const place = STRUCTURE.test(name) || offset < firstStatement ? undefined : symbols.placeOf(offset);
      if (place) {
        for (let around = loop; around && around.isHidden !== false; around = around.outer) {
          const first = firstPlaces.get(around) ?? place;
          firstPlaces.set(around, first);
          around.isHidden = isDescribed && isSameColumn(first, place);
        }
        const scopes = symbols.scopesAt(index, offset);
        const call = symbols.inlinedCall(scopes);
        const known = lines.get(call) ?? new Map<string, number>();
        const key = `${place.line} ${place.file}`;
        if (!known.has(key)) lines.set(call, known.set(key, this.lineCount++));
        const line = known.get(key)!;
        if (line !== previous?.line || scopes.at(-1) !== previousScope) {
          const stack = isDescribed ? undefined : blocks.flatMap((block) => block.stack);
          previous = { id: this.all.length, position, offset, place, line, call, loop, stack };
          previousScope = scopes.at(-1);
          this.all.push(previous);
          points.push(previous);
          for (let around = loop; around; around = around.outer)
            around.firstLines.set(call, Math.min(place.line, around.firstLines.get(call) ?? Infinity));
        }
      }
      if (isCall(instruction) || /^(loop|else|end)$/.test(name)) previous = undefined;
      if (name === "block" || name === "if") open.push(loop);
      else if (name === "loop")
        open.push({
          outer: loop,
          depth: (loop?.depth ?? 0) + 1,
          start: offset,
          end: offset,
          firstLines: new Map(),
        });
      else if (name === "end" && open.pop() !== open.at(-1)) loop!.end = offset;
    }
    return points;
  }

  /** A compiler gives the code that makes the frame and stores the parameters a row of its own, the function's first. */
  private endOfPrologue(index: number): number {
    const { start, end, instructions } = this.symbols.module.functions[index]!.body!;
    const { rows } = this.symbols.code.lines;
    if (!this.symbols.placeOf(start)) return 0;
    let [low, high] = [0, rows.length / LINE_ROW_WIDTH];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (rows[middle * LINE_ROW_WIDTH]! <= start) low = middle + 1;
      else high = middle;
    }
    const next = rows[low * LINE_ROW_WIDTH] ?? end;
    const hasMore = instructions.some(
      ({ name, offset }) => offset >= next && !STRUCTURE.test(name) && this.symbols.placeOf(offset),
    );
    return hasMore ? next : 0;
  }
}

function isSameColumn(left: SourceLocation, right: SourceLocation): boolean {
  return (
    left.column > 0 && left.column === right.column && left.line === right.line && left.file === right.file
  );
}

/** The depth of the innermost loop that holds both. */
export function commonDepth(left: Loop | undefined, right: Loop | undefined): number {
  while (left !== right) {
    if ((left?.depth ?? 0) > (right?.depth ?? 0)) left = left!.outer;
    else right = right!.outer;
  }
  return left?.depth ?? 0;
}

/** Whether `inner` is `outer`, or is inlined in it. */
export function liesIn(inner: Call | undefined, outer: Call | undefined): boolean {
  while (inner && inner !== outer) inner = inner.outer;
  return inner === outer;
}
