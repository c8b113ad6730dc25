import * as z from "zod";
import { pathSchema } from "../../experiment/fields.ts";
import { sweepSchema } from "../../experiment/sweep.ts";
import type { ProfileApi, ProfileEvents } from "../../protocol/profile.ts";
import type { ExperimentDocument } from "../../protocol/run.ts";
import type { Engine, Job, JobOptions } from "../engine/engine.ts";
import { type OpenExperiment, openExperiment } from "../engine/open-experiment.ts";
import { clearHistory, readHistory } from "../profile/history/store.ts";
import { profileExperiment } from "../profile/profile.ts";
import { raceExperiment } from "../profile/race.ts";
import { Checkpoint } from "../profile/sweep/checkpoint.ts";
import { sweepExperiment } from "../profile/sweep/sweep.ts";
import { tuneExperiment } from "../profile/sweep/tune.ts";

type Emit = <Name extends keyof ProfileEvents>(
  name: Name,
  ...values: Parameters<ProfileEvents[Name]>
) => void;

export function createProfileApi(engine: Engine, jobs: JobOptions, emit: Emit): ProfileApi {
  const inTurn = <Result>(
    document: ExperimentDocument,
    work: (job: Job, open: OpenExperiment) => Promise<Result>,
  ): Promise<Result> => engine.takeTurn((job) => work(job, openExperiment(document)), jobs);
  const onMeasured: ProfileEvents["profileMeasured"] = (profile) => emit("profileMeasured", profile);
  const onAdvance: ProfileEvents["sweepAdvanced"] = (sweep) => emit("sweepAdvanced", sweep);
  return {
    profile: (document, options) =>
      inTurn(document, (job, open) => profileExperiment(job, open, { ...options, onMeasured })),
    sweep: (document, options) =>
      inTurn(document, (job, open) => sweepExperiment(job, open, { ...options, onAdvance })),
    tune: (document, options) =>
      inTurn(document, (job, open) => tuneExperiment(job, open, { ...options, onAdvance })),
    race: (document, challenger, options) =>
      inTurn(document, (job, open) => raceExperiment(job, open, challenger, options)),
    unfinishedSweep: async (path) => Checkpoint.kindFor(await engine.access.forReading(path)),
    history: async (path) => readHistory(await engine.access.forReading(path)),
    clearHistory: async (path) => clearHistory(await engine.access.forReading(path)),
  };
}

/** The schemas of each call's arguments, built from those of a document and a device choice. */
export function profileArguments(
  document: z.ZodType,
  device: z.ZodType,
): Record<keyof ProfileApi, readonly z.ZodType[]> {
  const budget = z.object({
    minSamples: z.int().min(1),
    minSeconds: z.number().min(0),
    maxSeconds: z.number().positive(),
    precision: z.number().positive(),
  });
  const options = z.object({ device, budget: budget.partial().optional() });
  const flag = z.boolean().optional();
  const sweepOptions = options
    .extend({ axes: sweepSchema.optional(), resume: flag, verify: flag })
    .optional();
  const challenger = z.object({ path: pathSchema, step: z.int().min(0), settings: sweepSchema }).partial();
  return {
    profile: [document, options.extend({ explain: flag }).optional()],
    sweep: [document, sweepOptions],
    tune: [document, sweepOptions],
    race: [document, challenger, options.optional()],
    unfinishedSweep: [pathSchema],
    history: [pathSchema],
    clearHistory: [pathSchema],
  };
}
