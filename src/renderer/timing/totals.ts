import type { RunReport, StepReport } from "../../protocol/run.ts";

export interface RunTotals {
  readonly timeNs: number;
  readonly bytesPerSecond: number;
  readonly invocationsPerSecond: number;
  /** Some step had no usable device timestamps. */
  readonly wallClock: boolean;
}

/** `undefined` when no step ran. */
export function totalsOf({ steps }: RunReport): RunTotals | undefined {
  const ran = steps.filter(({ runs }) => runs > 0);
  if (ran.length === 0) return undefined;
  const sum = (amount: (step: StepReport) => number): number =>
    ran.reduce((total, step) => total + amount(step), 0);
  const timeNs = sum((step) => step.timeNs);
  const rate = (forOneRun: (step: StepReport) => number): number =>
    (1e9 * sum((step) => step.runs * forOneRun(step))) / timeNs;
  return {
    timeNs,
    bytesPerSecond: rate((step) => step.boundBytes),
    invocationsPerSecond: rate((step) => step.threads.reduce((product, side) => product * side, 1)),
    wallClock: ran.some(({ clock }) => clock === "wall"),
  };
}
