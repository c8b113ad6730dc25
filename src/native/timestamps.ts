export interface Timing {
  /** For each pair of timestamps. */
  readonly spansNs: (number | undefined)[];
  readonly wallNs: number;
}

export interface DeviceClock {
  readonly validBits: number;
  readonly periodNs: number;
}

/** A span is within the wait for its fence, give or take this much for the two clocks' rates and steps. */
const SLACK_RATIO = 1.1;
const SLACK_NS = 100_000;

/**
 * The time between two timestamps, or `undefined` if they cannot be trusted. Real drivers have been seen
 * to give zeros, reversed pairs, noise in the high bits and a period that is not a number.
 */
export function elapsedNs(
  begin: bigint,
  end: bigint,
  { validBits, periodNs }: DeviceClock,
  wallNs: number,
): number | undefined {
  if (validBits <= 0 || !(periodNs > 0) || begin === 0n || end === 0n) return undefined;
  // Taken as signed, a counter that wrapped gives a small positive difference, and a reversed pair a negative one.
  const ns = Number(BigInt.asIntN(validBits, end - begin)) * periodNs;
  const wrapNs = 2 ** validBits * periodNs;
  // A span as long as the counter's cycle would look short.
  return ns > 0 && ns <= wallNs * SLACK_RATIO + SLACK_NS && wallNs < ns + wrapNs ? ns : undefined;
}

/** A time is known only if all its parts are. */
export function addSpans(first: number | undefined, second: number | undefined): number | undefined {
  return first === undefined || second === undefined ? undefined : first + second;
}

/** Wall time since `start`, which came from `performance.now()`. */
export function nanosecondsSince(start: number): number {
  return Math.round((performance.now() - start) * 1e6);
}
