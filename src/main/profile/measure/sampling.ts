// This folder takes timing samples and computes their statistics. This file decides when there are enough samples.
import { formatPlural } from "../../../protocol/format.ts";
import type { Budget, Comparison, Measurement, StopReason } from "../../../protocol/profile.ts";
import type { Job } from "../../engine/engine.ts";
import { comparePairs } from "./comparison.ts";
import type { Sampler } from "./sampler.ts";
import { estimateMedian, median, summarize } from "./statistics.ts";

export const DEFAULT_BUDGET: Budget = { minSamples: 10, minSeconds: 0.5, maxSeconds: 15, precision: 0.02 };

export interface SamplingOptions {
  readonly budget: Budget;
  /** Samples to take even past the time limit. */
  readonly atLeast?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (samples: number, seconds: number) => void;
  /** Milliseconds; `performance.now` by default. */
  readonly now?: () => number;
}

export interface Measurements {
  readonly steps: readonly Measurement[];
  readonly total: Measurement;
}

/** Each convergence test is another chance to stop on a fluke, so tests get rarer as the samples grow. */
const LOOK_GROWTH = 1.25;

/** A step that takes less than this share of the total needs only the absolute precision of a step with this share. */
const SMALL_SHARE = 0.05;

const PROGRESS_SECONDS = 0.2;

/** Sampling options that stop with the job and report progress to it. */
export function samplingFor(job: Job, label: string, budget: Budget): SamplingOptions {
  let told = -Infinity;
  const onProgress = (samples: number, seconds: number): void => {
    if (seconds < told + PROGRESS_SECONDS) return;
    told = seconds;
    const fraction = Math.min(1, seconds / budget.maxSeconds);
    job.progress({ stage: "profile", label: `${label}: ${formatPlural(samples, "sample")}`, fraction });
  };
  return { budget, signal: job.signal, onProgress };
}

/** Samples until every step's median is stable or the time is up. */
export async function measure(sampler: Sampler, options: SamplingOptions): Promise<Measurements> {
  const { precision } = options.budget;
  const stable = (samples: readonly number[]): boolean =>
    isStable(samples, precision, SMALL_SHARE * median(sampler.totals));
  const outcome = await interleave([sampler], options, () => sampler.samples.every(stable));
  const describe = (samples: readonly number[], batch: number): Measurement => {
    const enough = samples.length >= options.budget.minSamples;
    return measurementOf(sampler, samples, batch, enough && stable(samples) ? "stable" : outcome);
  };
  return {
    steps: sampler.samples.map((samples, step) => describe(samples, sampler.batches[step]!)),
    total: describe(sampler.totals, Math.min(...sampler.batches)),
  };
}

export interface Race {
  readonly measurements: readonly Measurement[];
  /** Of each sampler after the first, against the first. */
  readonly comparisons: readonly Comparison[];
}

/** Samples all in turn until `settled` holds for every comparison with the first, or the time is up. */
export async function race(
  samplers: readonly Sampler[],
  options: SamplingOptions,
  settled: (comparison: Comparison) => boolean = ({ verdict }): boolean => verdict !== "unclear",
): Promise<Race> {
  const compare = (): Comparison[] =>
    samplers.slice(1).map((sampler) => comparePairs(samplers[0]!.totals, sampler.totals));
  const outcome = await interleave(samplers, options, () => compare().every(settled));
  return {
    measurements: samplers.map((each) =>
      measurementOf(each, each.totals, Math.min(...each.batches), outcome),
    ),
    comparisons: compare(),
  };
}

/** Whether the median's interval lies within `precision` of it, or of `floorNs` if that is larger. */
function isStable(samples: readonly number[], precision: number, floorNs: number = 0): boolean {
  const { median, low, high } = estimateMedian(samples);
  return Math.max(median - low, high - median) <= precision * Math.max(median, floorNs);
}

async function interleave(
  samplers: readonly Sampler[],
  { budget, atLeast = 1, signal, onProgress, now = (): number => performance.now() }: SamplingOptions,
  finished: () => boolean,
): Promise<StopReason> {
  for (const sampler of samplers) await sampler.warmUp();
  const start = now();
  for (let rounds = 0, nextLook = budget.minSamples; ;) {
    // A random order keeps a periodic disturbance from always hitting the same sampler.
    for (const sampler of shuffled(samplers)) {
      signal?.throwIfAborted();
      await sampler.sample();
    }
    rounds++;
    if (samplers.some((sampler) => sampler.clock !== samplers[0]!.clock || countOf(sampler) !== rounds)) {
      // One has started again, with another clock or another shader. Samples are compared in pairs, so all do.
      const clock = samplers.some((sampler) => sampler.clock === "wall") ? "wall" : "device";
      samplers.forEach((sampler) => sampler.restart(clock));
      [rounds, nextLook] = [0, budget.minSamples];
      continue;
    }
    const seconds = (now() - start) / 1000;
    onProgress?.(rounds, seconds);
    if (rounds >= nextLook && seconds >= budget.minSeconds) {
      if (finished()) return "stable";
      nextLook = rounds * LOOK_GROWTH;
    }
    if (seconds >= budget.maxSeconds && rounds >= atLeast) return "time-limit";
  }
}

function countOf(sampler: Sampler): number {
  return sampler.samples[0]!.length;
}

function measurementOf(
  { clock, rejected }: Sampler,
  samples: readonly number[],
  batch: number,
  stoppedBy: StopReason,
): Measurement {
  return {
    ...summarize(samples),
    stoppedBy,
    clock,
    batch,
    rejectedSamples: rejected,
    seriesNs: thin(samples),
  };
}

const MOST_KEPT_SAMPLES = 200;

function thin(samples: readonly number[]): number[] {
  const kept = Math.min(samples.length, MOST_KEPT_SAMPLES);
  return Array.from({ length: kept }, (_, index) =>
    Math.round(samples[Math.floor((index * samples.length) / kept)]!),
  );
}

function shuffled<Item>(items: readonly Item[]): Item[] {
  const keyed = items.map((item) => ({ item, key: Math.random() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}
