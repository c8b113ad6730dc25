// The profiler. This folder measures an experiment, races two against each other, and compares with a
// baseline. Results are checked before they are timed, since the time of a wrong answer means nothing.
import { countElements } from "../../experiment/data/element-type.ts";
import type { Measurement, Profile, ProfileOptions, StepProfile } from "../../protocol/profile.ts";
import type { ShaderFacts } from "../../protocol/run.ts";
import { toScoriaError } from "../base/errors.ts";
import type { Job } from "../engine/engine.ts";
import type { OpenExperiment } from "../engine/open-experiment.ts";
import type { PreparedStep } from "../engine/run/prepared-step.ts";
import { timeFirstRun } from "./explain/first-run.ts";
import { RECORD_VERSION } from "./history/record.ts";
import { addToHistory, sha256 } from "./history/store.ts";
import { DEFAULT_BUDGET, measure, samplingFor } from "./measure/sampling.ts";
import { Trial } from "./measure/trial.ts";

export interface ProfileRequest extends ProfileOptions {
  readonly explain?: boolean;
  /** Cuts the CPU runs shorter than usual. */
  readonly explainSeconds?: number;
  /** Whether to drop these times and take new ones. */
  readonly measureAgain?: (profile: Profile) => boolean;
  /** Called once the times are in the history, before they are explained. */
  readonly onMeasured?: (profile: Profile) => void;
}

/** Checks the experiment, times its steps, adds the result to the history, and explains it. */
export function profileExperiment(
  job: Job,
  open: OpenExperiment,
  request: ProfileRequest = {},
): Promise<Profile> {
  return Trial.use(job, { open, device: request.device, isCold: true }, async (trial) => {
    const timeline = await timeFirstRun(trial);
    await trial.check();

    let profile: Profile;
    do {
      const sampling = samplingFor(job, "sampling", { ...DEFAULT_BUDGET, ...request.budget });
      const { steps, total } = await measure(trial.sampler(), sampling);
      profile = {
        version: RECORD_VERSION,
        date: new Date().toISOString(),
        experiment: open.path,
        device: trial.device,
        steps: trial.prepared.steps.map((step) =>
          describeStep(step, trial.shaderOf(step), steps[step.index]!),
        ),
        total,
        timeline,
        ...(trial.spilled.length > 0 && { spilled: trial.spilled }),
        notes: trial.spilled.map(
          (name) =>
            `Buffer "${name}" did not fit in the device's memory, so these times are with it in the host's.`,
        ),
      };
    } while (request.measureAgain?.(profile));

    const notes = await addToHistory(profile).then(
      () => profile.notes,
      (error: unknown) => [
        ...profile.notes,
        `This run is not in the history: ${toScoriaError(error).message}.`,
      ],
    );
    request.onMeasured?.(profile);
    return request.explain === false
      ? { ...profile, notes }
      : explain(trial, { ...profile, notes }, request.explainSeconds);
  });
}

async function explain(trial: Trial, profile: Profile, seconds?: number): Promise<Profile> {
  const [{ runOnCpu }, { measurePeaks }] = await Promise.all([
    import("./explain/cpu-runs.ts"),
    import("./explain/peaks.ts"),
  ]);
  const findings = await trial.prepared.job.during("verifying", undefined, () => runOnCpu(trial, seconds));
  const notes = [...profile.notes, ...findings.flatMap(({ note }) => note ?? [])];
  const steps = profile.steps.map((step, index): StepProfile => {
    const { note: _note, ...found } = findings[index]!;
    if (!found.work) return step;
    const { bytesRead, bytesWritten, floatOperations } = found.work;
    const perSecond = (amount: number): number => (amount / step.medianNs) * 1e9;
    return {
      ...step,
      bytesPerSecond: perSecond(bytesRead + bytesWritten),
      flopsPerSecond: perSecond(floatOperations),
      ...found,
    };
  });
  if (!steps.some(({ work }) => work)) return { ...profile, notes };
  try {
    return { ...profile, steps, notes, peaks: await measurePeaks(trial.prepared) };
  } catch (error) {
    trial.prepared.job.signal.throwIfAborted();
    return {
      ...profile,
      steps,
      notes: [...notes, `The device's peaks could not be measured: ${toScoriaError(error).message}.`],
    };
  }
}

function describeStep(
  { label, step, built, runs, threads, workgroup, parameters }: PreparedStep,
  shader: ShaderFacts,
  all: Measurement,
): StepProfile {
  const { kernel, coarsen = 1, floats = "device", checks = true, strategy, defines = {}, args = [] } = step;
  const each = (time: number): number => Math.round((time / runs) * 10) / 10;
  return {
    label,
    kernel,
    kernelHash: sha256(built.bytes),
    settings: {
      threads: step.threads,
      workgroup: withoutTrailingOnes(workgroup),
      ...(coarsen > 1 && { coarsen }),
      floats,
      checks,
      ...(strategy && { strategy }),
      defines,
      args,
      ...(parameters?.some(Boolean) && { parameters: parameters.map((name) => name ?? "") }),
    },
    runs,
    ...shader,
    ...all,
    medianNs: each(all.medianNs),
    lowNs: each(all.lowNs),
    highNs: each(all.highNs),
    minNs: each(all.minNs),
    p95Ns: each(all.p95Ns),
    seriesNs: all.seriesNs.map(each),
    elementsPerSecond: ((countElements(threads) * runs) / all.medianNs) * 1e9,
  };
}

function withoutTrailingOnes(sides: readonly number[]): number[] {
  return sides.slice(
    0,
    Math.max(
      0,
      sides.findLastIndex((side) => side > 1),
    ) + 1,
  );
}
