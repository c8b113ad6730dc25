/** What a set of timed samples says. */
export interface Statistics {
  readonly samples: number;
  readonly medianNs: number;
  /** The median's 95% confidence interval. */
  readonly lowNs: number;
  readonly highNs: number;
  readonly minNs: number;
  readonly p95Ns: number;
  /** The interquartile range, as a fraction of the median. */
  readonly noise: number;
}

/** `wall` is the host's time from submission to completion, used where the device's timestamps are bad. */
export type Clock = "device" | "wall";

export type StopReason = "stable" | "time-limit";

export interface Measurement extends Statistics {
  readonly stoppedBy: StopReason;
  readonly clock: Clock;
  /** How many executions each sample is the mean of. */
  readonly batch: number;
  /** Samples dropped for a bad timestamp. */
  readonly rejectedSamples: number;
  /** Up to 200 of the samples, evenly spread, in the order taken. */
  readonly seriesNs: readonly number[];
}

export type Verdict = "faster" | "slower" | "same" | "unclear";

/** A challenger's time divided by the time of what it is compared with. */
export interface Comparison {
  readonly ratio: number;
  readonly low: number;
  readonly high: number;
  readonly verdict: Verdict;
}

/** When sampling stops. */
export interface Budget {
  readonly minSamples: number;
  readonly minSeconds: number;
  readonly maxSeconds: number;
  /** The estimate is stable once its interval reaches no further than this fraction to either side. */
  readonly precision: number;
}

/** How often each line of a kernel's source ran, over all invocations: the heat in the editor's gutter. */
export interface LineCounts {
  /** The step's `kernel`, as the experiment names it. */
  readonly kernel: string;
  /** Lines count from 1. */
  readonly lines: readonly { readonly line: number; readonly count: number }[];
}
