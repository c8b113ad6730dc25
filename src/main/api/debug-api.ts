import * as z from "zod";
import { nameSchema, pathSchema } from "../../experiment/fields.ts";
import type { DebugApi, DebugOptions } from "../../protocol/debug.ts";
import type { ExperimentDocument } from "../../protocol/run.ts";
import { Debugger } from "../debug/debugger.ts";
import type { Searches } from "../debug/searches.ts";
import type { Engine, JobOptions } from "../engine/engine.ts";
import { openExperiment } from "../engine/open-experiment.ts";

/** The debugger's threads end when `jobs.signal` aborts. */
export function createDebugApi(engine: Engine, jobs: JobOptions): DebugApi {
  const own = new Debugger();
  jobs.signal?.addEventListener("abort", () => void own.dispose());
  const search = <Result>(
    document: ExperimentDocument,
    options: DebugOptions = {},
    work: (searches: Searches) => Promise<Result>,
  ): Promise<Result> =>
    engine.takeTurn((job) => own.search(job, openExperiment(document), options, work), jobs);
  return {
    debugStart: (document, start, options) =>
      engine.takeTurn((job) => own.start(job, openExperiment(document), start, options), jobs),
    debugMove: (move) => engine.perform((job) => own.move(job, move), jobs),
    debugPause: async () => own.pause(),
    debugSwitch: (invocation) => engine.perform((job) => own.switchTo(job, invocation), jobs),
    debugFrame: (frame) => engine.perform((job) => own.frame(job, frame), jobs),
    debugExpand: (...values) => engine.perform((job) => own.expand(job, ...values), jobs),
    debugEvaluate: (frame, expression) => engine.perform((job) => own.evaluate(job, frame, expression), jobs),
    debugCompare: () => engine.perform((job) => own.compare(job), jobs),
    debugClose: () => own.close(),
    whoWrote: (document, element, options) =>
      search(document, options, (searches) => searches.whoWrote(element)),
    findNonFinite: (document, kind, options) =>
      search(document, options, (searches) => searches.findFirst(kind)),
    watchGrid: (document, request, options) =>
      search(document, options, (searches) => searches.watchGrid(request)),
  };
}

/** The schemas of each call's arguments, built from those of a document and a device choice. */
export function debugArguments(
  document: z.ZodType,
  device: z.ZodType,
): Record<keyof DebugApi, readonly z.ZodType[]> {
  const index = z.int().min(0);
  const expression = z.string().max(4096);
  const options = z.object({ device, frames: index.optional() }).optional();
  const line = z.object({ file: pathSchema.optional(), line: z.int().min(1) });
  const run = z.object({ step: index, iteration: index.optional(), invocation: index });
  const element = z.object({ buffer: nameSchema, index });
  const nonFinite = z.enum(["nan", "infinity"]);
  const start = z.discriminatedUnion("kind", [
    run.extend({
      kind: z.literal("invocation"),
      at: line.optional(),
      pass: index.or(z.literal("last")).optional(),
    }),
    element.extend({ kind: z.literal("element"), step: index.optional(), iteration: index.optional() }),
    run.extend({
      kind: z.literal("write"),
      ...element.shape,
      ordinal: index,
      bytes: z.array(index.max(255)),
    }),
    z.object({ kind: z.literal("trap"), step: index, invocation: index.optional() }),
    z.object({ kind: nonFinite, within: run.optional() }),
  ]);
  const move = z.object({
    kind: z.enum(["into", "over", "out", "continue", "restart", "end"]),
    reverse: z.boolean().optional(),
    breakpoints: z
      .array(line.extend({ condition: expression.optional() }))
      .max(1000)
      .optional(),
    mayStay: z.boolean().optional(),
    to: line.optional(),
  });
  const watch = line.extend({
    step: index,
    iteration: index.optional(),
    expression,
    when: z.enum(["before", "after"]).optional(),
    pass: index.optional(),
  });
  return {
    debugStart: [document, start, options],
    debugMove: [move],
    debugPause: [],
    debugSwitch: [index],
    debugFrame: [index],
    debugExpand: [index, z.array(expression).max(256), index.optional(), index.max(10_000).optional()],
    debugEvaluate: [index, expression],
    debugCompare: [],
    debugClose: [],
    whoWrote: [document, element, options],
    findNonFinite: [document, nonFinite, options],
    watchGrid: [document, watch, options],
  };
}
