import type { DebugFrame, DebugScope, DebugValue, FrameView } from "../../../protocol/debug.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { SourceLocation } from "../../../protocol/source.ts";
import type { Frame } from "../replay/trace.ts";
import type { Named } from "./datum.ts";
import { Evaluator } from "./evaluate.ts";
import { FrameReader, type Surroundings } from "./frame-reader.ts";
import { lineValuesOf } from "./line-values.ts";
import { OuterNames } from "./names.ts";
import { parseExpression } from "./parse-expression.ts";
import { Wording } from "./wording.ts";

const MOST_FRAMES = 200;
/** Begins the path of a value that an expression gave, where any other path has a scope's name. */
const EXPRESSION = "=";

/** The call stack of a halted invocation, and all that can be read there. */
export class Moment {
  readonly frames: DebugFrame[] = [];
  readonly wording: Wording;
  private readonly readers: (FrameReader | undefined)[] = [];

  /** `offset` is that of the instruction that the innermost of `calls` is at, or with `isAfter` has just run. It is -1 after a return. */
  constructor(
    private readonly around: Surroundings,
    calls: readonly Frame[],
    offset: number,
    isAfter: boolean = false,
  ) {
    this.wording = new Wording(new OuterNames(around));
    // What calls the user's entry is start-up code.
    const first = Math.max(
      0,
      calls.findIndex((call) => around.traced.symbols.own.has(call.function)),
    );
    for (let depth = calls.length - 1; depth >= first && this.frames.length < MOST_FRAMES; depth--) {
      if (depth === calls.length - 1) this.addFrames(calls[depth]!, offset, isAfter);
      else this.addFrames(calls[depth]!, calls[depth]!.site, false);
    }
    this.frames.splice(MOST_FRAMES);
  }

  view(frame: number): FrameView {
    const reader = this.readerOf(frame);
    const scopes = [...this.scopesOf(frame)].flatMap(([name, values]) =>
      values.length > 0
        ? { name, values: values.map((each) => this.wording.value(each, [name, each.name])) }
        : [],
    );
    return { scopes, lineValues: reader ? lineValuesOf(reader, this.wording) : [] };
  }

  evaluate(frame: number, expression: string): DebugValue {
    return this.wording.value(this.resolve(frame, [EXPRESSION, expression])!, [EXPRESSION, expression]);
  }

  /** A path that leads nowhere at this moment has no parts. */
  expand(frame: number, path: readonly string[], start: number, count: number): DebugValue[] {
    const whole = this.resolve(frame, path);
    const parts = whole && this.wording.parts(whole.datum);
    return Array.from({ length: Math.min(count, (parts?.count ?? 0) - start) }, (_, index) => {
      const part = parts!.at(start + index);
      return this.wording.value(part, [...path, part.name]);
    });
  }

  private resolve(frame: number, [scope, name = "", ...rest]: readonly string[]): Named | undefined {
    const root =
      scope === EXPRESSION
        ? { name, datum: new Evaluator(this.wording, this.readerOf(frame)).evaluate(parseExpression(name)) }
        : this.scopesOf(frame)
            .get(scope as DebugScope["name"])
            ?.find((each) => each.name === name);
    return rest.reduce((whole: Named | undefined, part) => {
      if (!whole) return undefined;
      const { count, at } = this.wording.parts(whole.datum);
      const index = Number(/^\[(\d+)\]$/.exec(part)?.[1] ?? NaN);
      if (!Number.isNaN(index) || count === 0 || at(0).name === "[0]")
        return index < count ? at(index) : undefined;
      return Array.from({ length: count }, (_, each) => at(each)).find((each) => each.name === part);
    }, root);
  }

  private readerOf(frame: number): FrameReader | undefined {
    if (frame > 0 && frame >= this.frames.length)
      throw new ScoriaError({ message: `the call stack has no frame ${frame}` });
    return this.readers[frame];
  }

  private scopesOf(frame: number): Map<DebugScope["name"], Named[]> {
    const { names } = this.wording;
    const reader = this.readerOf(frame);
    const isSource = reader?.isDescribed || this.around.traced.symbols.code.locals !== undefined;
    return new Map([
      [
        isSource ? "Variables" : "Locals",
        reader?.variables().filter(({ datum }) => !names.workgroupRegionOf(datum)) ?? [],
      ],
      ["Operand stack", isSource ? [] : (reader?.operands() ?? [])],
      ["Workgroup memory", names.workgroup()],
      ["Globals", names.globals()],
      ["Invocation", names.builtins()],
    ]);
  }

  /** Adds a call, after the calls that are inlined in it. */
  private addFrames(frame: Frame, at: number, isAfter: boolean): void {
    const { symbols, points } = this.around.traced;
    const { name, body } = symbols.module.functions[frame.function]!;
    const point = points.all[frame.point];
    const isInBody = at >= body!.instructions[0]!.offset && at < body!.end;
    const offset = point && !(isInBody && symbols.placeOf(at)) ? point.offset : at;
    const next = isInBody ? at + Number(isAfter) : body!.end - 1;
    const scopes = symbols.own.has(frame.function) ? symbols.scopesAt(frame.function, offset) : [];
    let place: SourceLocation | undefined = symbols.placeOf(offset);
    for (let call = symbols.inlinedCall(scopes); ; call = call.outer) {
      const callee = (call?.scope ?? scopes[0])?.callee?.name || name;
      this.frames.push({
        name: callee,
        isInlined: call !== undefined,
        offset,
        ...place,
        column: place?.column || undefined,
      });
      this.readers.push(point && new FrameReader(this.around, frame, call, next, offset));
      if (!call) return;
      // A library's function may lie between the two, and then the user's line is where that one is called.
      const outer = call.outer ? scopes.indexOf(call.outer.scope) : 0;
      place = scopes.slice(outer + 1).find(({ callee: inlined }) => inlined)?.site;
    }
  }
}
