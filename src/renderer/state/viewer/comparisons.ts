import type { Snapshot } from "../../../protocol/inspect.ts";
import type { BufferSummary } from "../../../protocol/run.ts";

export type ComparisonKind = "step" | "cpu" | "pinned" | "expected";
export type Side = "subject" | "other" | "difference";

export interface SnapshotPair {
  /** Left out for the buffer as it is now. */
  readonly subject?: Snapshot;
  readonly other: Snapshot;
  readonly labels: Readonly<Record<Side, string>>;
  /** What to say when the device does not hold the copy. */
  readonly missing: string;
}

const difference = "Difference";

export const COMPARISONS: Readonly<Record<ComparisonKind, SnapshotPair>> = {
  step: {
    subject: "after",
    other: "before",
    labels: { subject: "After", other: "Before", difference },
    missing: "This run kept no copies of this buffer around the step.",
  },
  cpu: {
    other: "cpu",
    labels: { subject: "GPU", other: "CPU", difference },
    missing: "This run has no CPU result for this buffer.",
  },
  pinned: {
    other: "pinned",
    labels: { subject: "This run", other: "Pinned", difference },
    missing: "No run of this buffer is pinned.",
  },
  expected: {
    other: "expected",
    labels: { subject: "Actual", other: "Expected", difference },
    missing: "This buffer has no expected values.",
  },
};

export function canCompare({ snapshots }: BufferSummary, { subject, other }: SnapshotPair): boolean {
  return snapshots.includes(other) && (!subject || snapshots.includes(subject));
}
