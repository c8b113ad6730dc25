import type { JsonPath } from "../experiment/steps.ts";
import type { SweepAxis } from "../experiment/sweep.ts";
import type { DeviceDescription } from "./device.ts";
import type { DeviceChoice, ExperimentDocument, ShaderFacts } from "./run.ts";

/** The summary statistics of a set of timed samples. */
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
  /** How many timings each sample is the mean of. */
  readonly batch: number;
  /** Samples dropped for a bad timestamp. */
  readonly rejectedSamples: number;
  /** Up to 200 of the samples, evenly spread, in the order taken. */
  readonly seriesNs: readonly number[];
}

/**
 * Two copies of one kernel can differ in time by a few percent, because their code and buffers are at other
 * addresses.
 */
export const RACE_TOLERANCE = 0.03;

export type Verdict = "faster" | "slower" | "same" | "unclear";

/** A challenger's time divided by the time of what it is compared with. */
export interface Comparison {
  readonly ratio: number;
  readonly low: number;
  readonly high: number;
  readonly verdict: Verdict;
}

/** The conditions that end sampling. */
export interface Budget {
  readonly minSamples: number;
  readonly minSeconds: number;
  readonly maxSeconds: number;
  /** The estimate is stable once its confidence interval is within this fraction of the median on both sides. */
  readonly precision: number;
}

export type DeviceIdentity = Pick<DeviceDescription, "name" | "type" | "driver">;

/** What a step was run with. Defaults are filled in, since they could change between versions. */
export interface StepSettings {
  readonly threads: readonly number[];
  readonly workgroup: readonly number[];
  /** Absent where it is 1. */
  readonly coarsen?: number;
  readonly floats: string;
  readonly checks: boolean;
  /** Absent where the choice was left to Scoria. */
  readonly strategy?: string;
  readonly defines: Readonly<Record<string, number | boolean | string>>;
  readonly args: readonly unknown[];
  /** The name of each argument's parameter, or an empty string. */
  readonly parameters?: readonly string[];
}

/** The times are for one run of the step. */
export interface StepRecord extends Statistics {
  readonly label: string;
  readonly kernel: string;
  /** SHA-256 of the WebAssembly or SPIR-V. */
  readonly kernelHash: string;
  readonly settings: StepSettings;
  /** How many times the experiment runs it. */
  readonly runs: number;
}

/** What the history keeps of a profile. Every later release must read this. */
export interface RunRecord {
  readonly version: 1;
  /** ISO 8601. */
  readonly date: string;
  readonly experiment: string;
  readonly device: DeviceIdentity;
  readonly steps: readonly StepRecord[];
  /** The total time of all runs of all steps. */
  readonly total: Statistics & { readonly clock: Clock };
}

export interface StepProfile extends StepRecord, Measurement, ShaderFacts {
  readonly elementsPerSecond: number;
  /** Present once the step's bytes and operations are counted. */
  readonly bytesPerSecond?: number;
  readonly flopsPerSecond?: number;
  readonly work?: Work;
  /** The time of the uninstrumented module on Node's WebAssembly engine, warm and in one thread, where it can run so. */
  readonly cpuNs?: number;
  /** The fraction of the invocations that it ran. Below 1, `cpuNs` is scaled up from those. */
  readonly cpuCoverage?: number;
}

/** What one run of a step does, counted on the CPU. */
export interface Work {
  readonly floatOperations: number;
  readonly integerOperations: number;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  /** The fraction of the invocations that were counted. Below 1, the counts are scaled up from those. */
  readonly coverage: number;
  readonly lines: readonly LineCount[];
}

/** How often a line of source ran, over all invocations. */
export interface LineCount {
  readonly file: string;
  readonly line: number;
  readonly count: number;
}

/** The device's peak rates, measured with microbenchmarks. */
export interface Peaks {
  readonly bytesPerSecond: number;
  readonly flopsPerSecond: number;
  readonly integerOperationsPerSecond: number;
}

export const ACTIVITIES = [
  "toolchain",
  "compile",
  "upload",
  "cpu-profile",
  "recompile",
  "pipeline",
  "dispatch",
  "readback",
] as const;
export type Activity = (typeof ACTIVITIES)[number];

export interface TimelineSpan {
  readonly activity: Activity;
  readonly label: string;
  readonly startNs: number;
  readonly durationNs: number;
}

export interface Profile extends RunRecord {
  readonly steps: readonly StepProfile[];
  readonly total: Measurement;
  /** The first run, with its stages laid end to end. */
  readonly timeline: readonly TimelineSpan[];
  readonly peaks?: Peaks;
  /** The buffers that were in the host's memory because the device's was full, if any were. */
  readonly spilled?: readonly string[];
  /** What could not be measured, and why. */
  readonly notes: readonly string[];
}

/** One axis of a sweep, as text. */
export interface Column {
  readonly label: string;
  readonly values: readonly string[];
}

/** One axis of a sweep, together with those linked to it. */
export interface Dimension extends Column {
  readonly linked?: readonly Column[];
  /** True if its values give different outputs, as a problem size does, so that none is "the best". */
  readonly changesResult: boolean;
}

/** Why a time is not that of plain compiled code on the device's own memory. */
export type ShaderCaveat = "interpreted" | "pauses" | "spilled";

export function caveatOf({
  strategy,
  pauses,
}: Pick<ShaderFacts, "strategy" | "pauses">): ShaderCaveat | undefined {
  if (strategy === "interpret") return "interpreted";
  return pauses ? "pauses" : undefined;
}

/** In a search, the short race of a variant with the best one before it. */
export interface Heat {
  /** The variant's time over that leader's, in the step where they differ. */
  readonly ratio: number;
  readonly tookLead: boolean;
}

export type PointOutcome =
  | {
      readonly status: "measured";
      readonly device: DeviceIdentity;
      readonly total: Measurement;
      /** The invocations that the original settings take for this problem, over the median. */
      readonly elementsPerSecond: number;
      readonly caveat?: ShaderCaveat;
      readonly heat?: Heat;
    }
  /** `skipped` could not run. `wrong` ran, and trapped or gave another output. */
  | { readonly status: "skipped" | "wrong"; readonly reason: string };

export type SweepPoint = PointOutcome & {
  /** An index into each dimension's values. */
  readonly at: readonly number[];
  readonly label: string;
};

/** A `search` is a Tune that chooses its own axes. */
export type SweepKind = "sweep" | "tune" | "search";

export interface Sweep {
  readonly device: DeviceIdentity;
  readonly dimensions: readonly Dimension[];
  /** The variants measured so far, in order. */
  readonly points: readonly SweepPoint[];
  /** For a search that is still going, an estimate. */
  readonly pointCount: number;
  /** Tune chose the axes itself, and tried only some combinations. */
  readonly isSearch?: boolean;
  /** What a search left as it is, and why. */
  readonly notes?: readonly string[];
}

export interface Edit {
  readonly path: JsonPath;
  readonly value: unknown;
}

export interface Tuned {
  readonly label: string;
  /** A new measurement of this variant, interleaved with the unchanged experiment. */
  readonly race: RaceResult;
  /** True if the experiment already has these settings and this device. */
  readonly isCurrent: boolean;
  /** What to change in the experiment. */
  readonly edits: readonly Edit[];
}

export interface Tuning {
  readonly sweep: Sweep;
  /** Absent if no variant ran correctly. */
  readonly best?: Tuned;
}

/** The variant to time against an experiment. Whatever is not given here is the same as in the experiment. */
export interface Challenger {
  /** Another experiment's path, or a kernel to use in place of step `step`'s (the first by default). */
  readonly path?: string;
  readonly step?: number;
  /** Axes with one value each. */
  readonly settings?: readonly SweepAxis[];
}

export interface RaceSide extends Measurement {
  readonly label: string;
  readonly device: DeviceIdentity;
  readonly caveat?: ShaderCaveat;
}

export interface RaceResult {
  readonly base: RaceSide;
  readonly challenger: RaceSide;
  readonly comparison: Comparison;
  /** `incomparable` when the two have no output of the same name, type and size. */
  readonly outputs: "same" | "different" | "incomparable";
  readonly difference?: string;
  /** Why the two times cannot be compared. The verdict is then `unclear`, whatever their ratio. */
  readonly unfairBecause?: string;
}

export interface ProfileOptions {
  readonly device?: DeviceChoice;
  readonly budget?: Partial<Budget>;
}

export interface SweepOptions extends ProfileOptions {
  /** The axes to vary. By default, those in the experiment's `sweep`. With none, Tune chooses its own. */
  readonly axes?: readonly SweepAxis[];
  /** Keeps the points of the same sweep that was stopped earlier. */
  readonly resume?: boolean;
  /** Whether the output that variants must match is itself checked against the CPU. True by default. */
  readonly verify?: boolean;
}

export interface HistoryEntry extends RunRecord {
  /** The comparison with the previous run on the same device. */
  readonly change?: Comparison;
}

export interface History {
  /** Newest first. */
  readonly entries: readonly HistoryEntry[];
  /** Files that are damaged or come from a newer Scoria. They are left as they are. */
  readonly unreadable: number;
}

export type Exportable =
  | { readonly profile: Profile }
  | { readonly sweep: Sweep }
  | { readonly race: RaceResult }
  | { readonly history: History };

/** The profiler's calls. They share one queue with runs, and `stop` cancels them. */
export interface ProfileApi {
  /** With `explain: false` it skips the CPU runs and the device's peaks. It adds the result to the history. */
  profile(document: ExperimentDocument, options?: ProfileOptions & { explain?: boolean }): Promise<Profile>;
  sweep(document: ExperimentDocument, options?: SweepOptions): Promise<Sweep>;
  tune(document: ExperimentDocument, options?: SweepOptions): Promise<Tuning>;
  race(document: ExperimentDocument, challenger: Challenger, options?: ProfileOptions): Promise<RaceResult>;
  /** The stopped sweep that `resume` would continue. */
  unfinishedSweep(experimentPath: string): Promise<SweepKind | undefined>;
  history(experimentPath: string): Promise<History>;
  clearHistory(experimentPath: string): Promise<void>;
}

export interface ProfileEvents {
  /** Sent when the timings are ready, before the CPU counts and the device's peaks. */
  profileMeasured(profile: Profile): void;
  sweepAdvanced(sweep: Sweep): void;
}
