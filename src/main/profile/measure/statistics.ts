import type { Statistics } from "../../../protocol/profile.ts";

/** Standard normal quantiles for two-sided intervals. */
const CONFIDENCE_95 = 1.959964;
export const CONFIDENCE_99 = 2.575829;

export interface Estimate {
  readonly median: number;
  readonly low: number;
  readonly high: number;
}

export function summarize(samplesNs: readonly number[]): Statistics {
  const sorted = ascending(samplesNs);
  const { median, low, high } = estimateMedian(samplesNs);
  return {
    samples: sorted.length,
    medianNs: median,
    lowNs: low,
    highNs: high,
    minNs: quantile(sorted, 0),
    p95Ns: quantile(sorted, 0.95),
    noise: median > 0 ? (quantile(sorted, 0.75) - quantile(sorted, 0.25)) / median : 0,
  };
}

/**
 * The median of `samples`, in the order taken, with the interval between two order statistics that holds it.
 * This assumes no distribution: the number of samples below the true median is binomial.
 */
export function estimateMedian(samples: readonly number[], confidence: number = CONFIDENCE_95): Estimate {
  const sorted = ascending(samples);
  const median = quantile(sorted, 0.5);
  const spread = confidence * Math.sqrt(sorted.length * driftFactor(samples, median));
  const rank = Math.max(1, Math.floor((sorted.length + 1 - spread) / 2));
  return { median, low: sorted[rank - 1]!, high: sorted[sorted.length - rank]! };
}

export function median(samples: readonly number[]): number {
  return quantile(ascending(samples), 0.5);
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(sum(values.map(Math.log)) / values.length);
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/**
 * How many times more the count below the median varies than it would for independent samples.
 * Clocks and background load change slowly, so neighbouring samples agree and carry less information than
 * their number suggests. This is the method of batch means, with √n batches.
 */
function driftFactor(samples: readonly number[], median: number): number {
  const size = Math.floor(Math.sqrt(samples.length));
  const batches = Math.floor(samples.length / size);
  let squares = 0;
  for (let batch = 0; batch < batches; batch++) {
    const signs = samples.slice(batch * size, (batch + 1) * size).map((sample) => Math.sign(sample - median));
    squares += sum(signs) ** 2;
  }
  return Math.max(1, squares / (size * Math.max(1, batches - 1)));
}

function ascending(samples: readonly number[]): Float64Array {
  if (samples.length === 0) throw new RangeError("statistics need at least one sample");
  return Float64Array.from(samples).sort();
}

/** Interpolates between the two nearest ranks, as NumPy and R do by default. */
function quantile(sorted: Float64Array, fraction: number): number {
  const position = (sorted.length - 1) * fraction;
  const below = sorted[Math.floor(position)]!;
  return below + (sorted[Math.ceil(position)]! - below) * (position % 1);
}
