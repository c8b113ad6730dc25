import { type Comparison, RACE_TOLERANCE, type Statistics, type Verdict } from "../../../protocol/profile.ts";
import { CONFIDENCE_99, estimateMedian } from "./statistics.ts";

export type Spread = Pick<Statistics, "medianNs" | "lowNs" | "highNs" | "minNs">;

/** Wider than a race's, since separate runs also differ in clocks, temperature and background load. */
const BASELINE_TOLERANCE = 0.1;

/** With fewer pairs, even all of them agreeing is not evidence at 99%. */
export const FEWEST_PAIRS = 8;

/**
 * Compares samples that were taken in pairs, so that whatever disturbed one side also disturbed the other.
 * The interval is at 99% because a race looks at it repeatedly while it samples.
 */
export function comparePairs(
  baseNs: readonly number[],
  challengerNs: readonly number[],
  tolerance: number = RACE_TOLERANCE,
): Comparison {
  const logRatios = challengerNs.map((time, index) => Math.log(time / baseNs[index]!));
  const estimate = estimateMedian(logRatios, CONFIDENCE_99);
  const low = Math.exp(estimate.low);
  const high = Math.exp(estimate.high);
  const verdict = logRatios.length < FEWEST_PAIRS ? "unclear" : judge(low, high, tolerance);
  return { ratio: Math.exp(estimate.median), low, high, verdict };
}

/**
 * Compares two separate runs. A busy machine adds time to most samples but seldom to all, so a difference
 * counts only if the fastest samples show it too.
 */
export function compareRuns(
  base: Spread,
  challenger: Spread,
  tolerance: number = BASELINE_TOLERANCE,
): Comparison {
  const low = challenger.lowNs / base.highNs;
  const high = challenger.highNs / base.lowNs;
  const fastest = challenger.minNs / base.minNs;
  const verdict = judge(low, high, tolerance);
  const doubtful = verdict !== "same" && judge(fastest, fastest, tolerance) !== verdict;
  return { ratio: challenger.medianNs / base.medianNs, low, high, verdict: doubtful ? "unclear" : verdict };
}

function judge(low: number, high: number, tolerance: number): Verdict {
  const margin = 1 + tolerance;
  if (low > margin) return "slower";
  if (high < 1 / margin) return "faster";
  return low >= 1 / margin && high <= margin ? "same" : "unclear";
}
