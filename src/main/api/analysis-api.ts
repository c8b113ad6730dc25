import * as z from "zod";
import { LIMITS } from "../../experiment/limits.ts";
import type { AnalysisApi } from "../../protocol/analysis.ts";
import { analyzeExperiment } from "../analysis/analyze.ts";
import { Driver } from "../analysis/driver.ts";
import type { Engine, JobOptions } from "../engine/engine.ts";
import { openExperiment } from "../engine/open-experiment.ts";

export function createAnalysisApi(engine: Engine, jobs: JobOptions): AnalysisApi {
  // The window asks for assembly while the user types, as it does for the other listings.
  const unasked = { ...jobs, timeoutSeconds: LIMITS.editorBuildSeconds, isBackground: true };
  return {
    analyze: (document, options) =>
      engine.takeTurn((job) => analyzeExperiment(job, openExperiment(document), options), jobs),
    driverReport: (document, step, choice = {}) =>
      engine.perform(
        (job) =>
          Driver.use(
            job,
            openExperiment(document),
            choice,
            async (driver) => (await driver.report(step)).report ?? null,
          ),
        unasked,
      ),
  };
}

/** The schemas of each call's arguments, built from those of a document and a device choice. */
export function analysisArguments(
  document: z.ZodType,
  device: z.ZodType,
): Record<keyof AnalysisApi, readonly z.ZodType[]> {
  const index = z.int().min(0);
  const choice = z.object({ device, gpu: z.string().max(64).optional() });
  return {
    analyze: [document, choice.extend({ step: index.optional(), iteration: index.optional() }).optional()],
    driverReport: [document, index, choice.optional()],
  };
}
