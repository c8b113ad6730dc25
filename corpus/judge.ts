const MOST_SECONDS = 20;
const MOST_MEDIAN_SECONDS = 5;

export interface Outcome {
  readonly name: string;
  readonly seconds: number;
  readonly shaderBytes?: number;
  readonly budgetKiB: number;
  /** Why it gave no answer, or a wrong one. */
  readonly error?: string;
}

export function medianSeconds(outcomes: readonly Outcome[]): number {
  const sorted = outcomes.map(({ seconds }) => seconds).sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

/** Every way in which one device's outcomes miss the corpus's targets. */
export function findFailures(outcomes: readonly Outcome[]): string[] {
  const failures: string[] = [];
  for (const { name, seconds, shaderBytes = 0, budgetKiB, error } of outcomes) {
    const shaderKiB = Math.ceil(shaderBytes / 1024);
    if (error !== undefined) failures.push(`${name}: ${error}`);
    if (seconds > MOST_SECONDS) failures.push(`${name} took ${seconds.toFixed(1)} s, over ${MOST_SECONDS} s`);
    if (shaderKiB > budgetKiB)
      failures.push(`${name} has a shader of ${shaderKiB} KiB, over ${budgetKiB} KiB`);
  }
  const median = medianSeconds(outcomes);
  if (median > MOST_MEDIAN_SECONDS)
    failures.push(`the median is ${median.toFixed(1)} s, over ${MOST_MEDIAN_SECONDS} s`);
  return failures;
}
