// Why a kernel is slow: what a model of a GPU makes of its addresses and branches, and what a driver makes of its code.
import type { Diagnostic } from "./diagnostic.ts";
import type { DeviceChoice, ExperimentDocument } from "./run.ts";

/** The GPU that the figures are for. Neighbouring lanes are those with consecutive local indices. */
export const MODEL = { lanes: 32, sectorBytes: 32, banks: 32, bankBytes: 4 } as const;

/** The GPUs that the window offers. `--gpu` takes any name that Mesa knows. */
export const COMMON_GPUS: Readonly<Record<string, string>> = {
  polaris10: "Radeon RX 580",
  vega10: "Radeon RX Vega",
  navi10: "Radeon RX 5700",
  navi21: "Radeon RX 6800",
  vangogh: "Steam Deck",
};

export interface SourceLineRef {
  readonly file: string;
  readonly line: number;
}

export type MemorySpace = "buffer" | "workgroup";

export interface AccessFigures {
  /** For a buffer: the bytes that the lanes ask for over those of the sectors they touch, and at most 1. A mean. */
  readonly efficiency?: number;
  /** For workgroup memory: the most different words that the lanes ask of one bank. A mean. */
  readonly conflict?: number;
  /** How many times a warp made the access, in the sample. */
  readonly requests: number;
}

/** What the lanes of one warp touched in one request. */
export interface LanePattern {
  /** The bytes that each lane asks for. */
  readonly width: number;
  /** Each lane's byte offset in its buffer or variable, or null if it is idle. */
  readonly offsets: readonly (number | null)[];
}

/** One access in the source. */
export interface AccessSite extends AccessFigures {
  readonly column?: number;
  /** Absent for workgroup memory. */
  readonly buffer?: string;
  /** The bytes from one lane to the next in `example`, unless they are irregular. */
  readonly stride?: number;
  /** Its worst request. */
  readonly example: LanePattern;
}

/** A line's loads or stores in one kind of memory. An atomic update counts as a store. */
export interface LineAccesses extends SourceLineRef, AccessFigures {
  readonly kind: "load" | "store";
  readonly space: MemorySpace;
  /** Worst first. */
  readonly sites: readonly AccessSite[];
}

export interface LineBranches extends SourceLineRef {
  /** The fraction of its executions in which a warp's lanes disagree. */
  readonly divergence: number;
  /** How many times a warp ran it, in the sample. */
  readonly executions: number;
  /** The optimiser has made it a select, so it costs little. */
  readonly isFlattened?: true;
  /** For a warp that disagreed, the way that each lane took, numbered from 0, or null if it was idle. */
  readonly example?: readonly (number | null)[];
}

/** What a driver says of its machine code, through `VK_KHR_pipeline_executable_properties`. */
export interface DriverReport {
  readonly name: string;
  readonly subgroupSize: number;
  /** Under the driver's own names, such as "Spilled VGPRs". */
  readonly statistics: Readonly<Record<string, number>>;
  /** Empty if the driver shows none. */
  readonly assembly: string;
}

export interface Advice extends SourceLineRef {
  readonly kind:
    "coalescing" | "bank-conflict" | "divergence" | "spills" | "occupancy" | "workgroup" | "slow-path";
  /** What is slow, and the remedy. */
  readonly message: string;
}

export interface AnalysisSample {
  readonly workgroups: number;
  readonly totalWorkgroups: number;
  /** Which run of the step it is, counted from 1, and how many there are. */
  readonly run: number;
  readonly runs: number;
}

export interface AnalyzedStep {
  /** Its index among the experiment's kernel steps. */
  readonly index: number;
  readonly label: string;
  /** A shader cannot run on the CPU. It has no sample, and the two lists are empty. */
  readonly sample?: AnalysisSample;
  readonly accesses: readonly LineAccesses[];
  readonly branches: readonly LineBranches[];
  readonly driver?: DriverReport;
  /** The likeliest gain first. */
  readonly advice: readonly Advice[];
  /** Why something is absent, or should be read with care. */
  readonly notes: readonly string[];
}

export interface Analysis {
  /** Says what the figures are for. */
  readonly model: string;
  readonly steps: readonly AnalyzedStep[];
  readonly diagnostics: readonly Diagnostic[];
}

export interface DriverChoice {
  readonly device?: DeviceChoice;
  /** Mesa's name for an AMD GPU, whose compiler is asked in place of the device's. */
  readonly gpu?: string;
}

export interface AnalysisOptions extends DriverChoice {
  /** Only the step with this index. */
  readonly step?: number;
  /** Which run of a repeated step, from 0. A step with fewer gives its last. */
  readonly iteration?: number;
}

export interface AnalysisApi {
  analyze(document: ExperimentDocument, options?: AnalysisOptions): Promise<Analysis>;
  /** Runs nothing. It gives null if the driver shows nothing. */
  driverReport(
    document: ExperimentDocument,
    step: number,
    choice?: DriverChoice,
  ): Promise<DriverReport | null>;
}
