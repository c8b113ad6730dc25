// This folder measures an experiment over ranges of settings, and tunes it by finding the fastest.
import { type Failure, ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Budget, PointOutcome, Sweep, SweepOptions, SweepPoint } from "../../../protocol/profile.ts";
import { describeProgress, isBuildStage } from "../../../protocol/progress.ts";
import { toScoriaError } from "../../base/errors.ts";
import type { Job } from "../../engine/engine.ts";
import type { OpenExperiment } from "../../engine/open-experiment.ts";
import { compareOutputs, type Outputs, readOutputs } from "../measure/outputs.ts";
import { DEFAULT_BUDGET, measure } from "../measure/sampling.ts";
import { type Contender, Trial } from "../measure/trial.ts";
import { namesForAxes } from "../variants/parameter-names.ts";
import { describeSettings, withSettings } from "../variants/settings.ts";
import { Checkpoint } from "./checkpoint.ts";
import { type Plan, planSweep } from "./plan.ts";

export interface SweepRequest extends SweepOptions {
  /** Called at the start, and after each variant. */
  readonly onAdvance?: (sweep: Sweep) => void;
}

export const VARIANT_BUDGET: Budget = { ...DEFAULT_BUDGET, minSeconds: 0.2, maxSeconds: 1.5 };

export async function sweepExperiment(
  job: Job,
  open: OpenExperiment,
  request: SweepRequest = {},
): Promise<Sweep> {
  const names = await namesForAxes(job, open, request.axes);
  return runPlan(job, open, planSweep(open.experiment, request.axes, "sweep", names), request);
}

/**
 * Checks and times each variant. Its output must equal that of the original settings on the same problem.
 * The CPU check would not do, because a variant whose code is wrong gives the same wrong answer on the CPU.
 */
export async function runPlan(
  job: Job,
  open: OpenExperiment,
  plan: Plan,
  request: SweepRequest,
): Promise<Sweep> {
  const { resume, verify = true, onAdvance } = request;
  const original: Contender = { open, device: request.device };
  const budget = { ...VARIANT_BUDGET, ...request.budget };
  const trustedOutputs = async (trial: Trial): Promise<Outputs> => {
    await trial.check(verify);
    return readOutputs(trial);
  };

  // A fault in the experiment itself is an error, not a sweep in which every variant is skipped.
  const expectations = new Map<string, Promise<Outputs>>();
  const { device, checkpoint } = await Trial.use(job, original, async (trial) => {
    if (plan.variants[0]!.problem.length > 0) await trial.check();
    else expectations.set("", Promise.resolve(await trustedOutputs(trial)));
    return {
      device: trial.device,
      checkpoint: await Checkpoint.of(trial, plan.kind, [plan, budget, verify]),
    };
  });
  const points: SweepPoint[] = resume ? await checkpoint.read() : [];
  const soFar = (): Sweep => ({
    device,
    dimensions: plan.dimensions,
    points: [...points],
    pointCount: plan.variants.length,
  });
  onAdvance?.(soFar());

  for (const { at, settings, problem } of plan.variants.slice(points.length)) {
    const label = describeSettings(settings, plan.names);
    const progress = {
      stage: "profile",
      label: `${label} (${points.length + 1} of ${plan.variants.length})`,
      fraction: points.length / plan.variants.length,
    } as const;
    const quiet: Job = {
      ...job,
      progress: (inner) =>
        job.progress(
          isBuildStage(inner.stage)
            ? { ...progress, label: `${progress.label}: ${describeProgress(inner)}` }
            : progress,
        ),
    };
    const outcome = await attempt(job, async () => {
      const key = describeSettings(problem);
      if (!expectations.has(key)) {
        expectations.clear();
        expectations.set(key, Trial.use(quiet, withSettings(original, problem), trustedOutputs));
      }
      const expected = await expectations.get(key)!.catch(blameOriginal);
      return Trial.use(quiet, withSettings(original, settings), (trial) =>
        timeIfRight(trial, expected, budget),
      );
    });
    points.push({ at, label, ...outcome });
    await checkpoint.write(points);
    onAdvance?.(soFar());
  }
  await checkpoint.remove();
  return soFar();
}

async function timeIfRight(trial: Trial, expected: Outputs, budget: Budget): Promise<PointOutcome> {
  await trial.check();
  const { difference } = await compareOutputs(trial, expected);
  if (difference) throw new ScoriaError({ message: difference }, "check");
  const { total } = await measure(trial.sampler(), { budget, signal: trial.prepared.job.signal });
  return {
    status: "measured",
    device: trial.device,
    total: { ...total, seriesNs: [] },
    elementsPerSecond: (trial.elements / total.medianNs) * 1e9,
    caveat: trial.caveat,
  };
}

async function attempt(job: Job, work: () => Promise<PointOutcome>): Promise<PointOutcome> {
  try {
    return await work();
  } catch (error) {
    job.signal.throwIfAborted();
    const { failure, message } = briefly(error);
    return { status: failure === "check" ? "wrong" : "skipped", reason: message };
  }
}

function blameOriginal(error: unknown): never {
  const { failure, message } = briefly(error);
  throw new ScoriaError({ message: `with the original settings, ${message}` }, failure);
}

function briefly(error: unknown): { failure: Failure; message: string } {
  const { failure, diagnostics } = toScoriaError(error);
  const { message } = diagnostics.find(({ severity = "error" }) => severity === "error") ?? diagnostics[0]!;
  return { failure, message };
}
