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
