// This folder measures an experiment over ranges of settings, and tunes it by finding the fastest.
import type { Budget, Sweep } from "../../../protocol/profile.ts";
import type { Job } from "../../engine/engine.ts";
import type { OpenExperiment } from "../../engine/open-experiment.ts";
import { DEFAULT_BUDGET, measure } from "../measure/sampling.ts";
import { namesForAxes } from "../variants/parameter-names.ts";
import { type Plan, planSweep } from "./plan.ts";
import { type SweepRequest, SweepRun, type Timer } from "./sweep-run.ts";

export const VARIANT_BUDGET: Budget = { ...DEFAULT_BUDGET, minSeconds: 0.2, maxSeconds: 1.5 };

export async function sweepExperiment(
  job: Job,
  open: OpenExperiment,
  request: SweepRequest = {},
): Promise<Sweep> {
  const names = await namesForAxes(job, open, request.axes);
  return runPlan(job, open, planSweep(open.experiment, request.axes, "sweep", names), request);
}

/** Checks and times each of the plan's variants. */
export async function runPlan(
  job: Job,
  open: OpenExperiment,
  plan: Plan,
  request: SweepRequest,
): Promise<Sweep> {
  const budget = { ...VARIANT_BUDGET, ...request.budget };
  const run = await SweepRun.begin(job, { open, device: request.device }, plan, request, budget);
  for (const variant of plan.variants) await run.visit(variant, timeAlone(budget));
  return run.end();
}

export function timeAlone(budget: Budget): Timer {
  return (trial, { signal }) => measure(trial.sampler(), { budget, signal });
}
