import type { Breakpoint } from "../../protocol/debug.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { Evaluator } from "./values/evaluate.ts";
import { FrameReader, type Surroundings } from "./values/frame-reader.ts";
import { OuterNames } from "./values/names.ts";
import { type Expression, parseExpression } from "./values/parse-expression.ts";
import { Wording } from "./values/wording.ts";

/** Decides whether an invocation that is about to run a line has met a breakpoint. */
export class Breakpoints {
  /** By the point's id. An empty condition always holds. */
  private readonly conditions: (string[] | undefined)[];
  private readonly parsed = new Map<string, Expression>();

  constructor(
    private readonly around: Surroundings,
    breakpoints: readonly Breakpoint[],
  ) {
    const { points } = around.traced;
    this.conditions = points.all.map(() => undefined);
    for (const breakpoint of breakpoints) {
      for (const { id } of points.at(breakpoint))
        (this.conditions[id] ??= []).push(breakpoint.condition?.trim() ?? "");
    }
  }

  /** A hit has a `problem` if its condition could not be evaluated. */
  check(): { readonly problem?: string } | undefined {
    const { around } = this;
    const frame = around.trace.state.frames.at(-1)!;
    const conditions = this.conditions[frame.point];
    if (!conditions) return undefined;
    const { call, offset } = around.traced.points.all[frame.point]!;
    for (const condition of conditions) {
      if (!condition) return {};
      try {
        if (!this.parsed.has(condition)) this.parsed.set(condition, parseExpression(condition));
        const evaluator = new Evaluator(
          new Wording(new OuterNames(around)),
          new FrameReader(around, frame, call, offset),
        );
        if (evaluator.isTrue(this.parsed.get(condition)!)) return {};
      } catch (error) {
        if (!(error instanceof ScoriaError)) throw error;
        return {
          problem: `the condition "${condition}" cannot be evaluated: ${error.diagnostics[0]!.message}`,
        };
      }
    }
    return undefined;
  }
}
