import type { TrapKind } from "../compiler/base/compiled-kernel.ts";
import type { Strategy } from "../compiler/base/options.ts";
import type { DescriptorType } from "../compiler/spirv/reader/descriptors.ts";
import type { ValueType } from "../compiler/wasm/module.ts";
import type { ElementType, Field } from "../experiment/data/element-type.ts";
import type { BufferSpec, Experiment } from "../experiment/schema.ts";
import type { DeviceDescription, DeviceNeed } from "./device.ts";
import type { Diagnostic, Place } from "./diagnostic.ts";
import type { Snapshot } from "./inspect.ts";
import type { Parameter } from "./match-parameters.ts";
import type { Comparison, VerifyReport } from "./reference.ts";

/** An experiment as the editor has it, which need not be what is on disk. */
export interface ExperimentDocument {
  /** Absolute. The file need not exist yet: the experiment's relative paths start from its folder. */
  readonly path: string;
  readonly text: string;
  /** Kernel text that replaces a file's, by absolute path. */
  readonly unsaved?: Readonly<Record<string, string>>;
}

/** A device's index or a part of its name. */
export type DeviceChoice = number | string;

export interface RunOptions {
  /** The best device by default. */
  readonly device?: DeviceChoice;
  /** Also run each step on the CPU, or a shader on a second device, and compare. */
  readonly verify?: boolean;
  /** Verify, and look for data races and partial barriers on the way. */
  readonly races?: boolean;
  /** Pause after this many frames: see `frames` in experiment/steps.ts. By default, run to the end. */
  readonly frames?: number;
  /** Go on from the last pause. The run starts afresh if it had ended, or if the buffers were redefined. */
  readonly resume?: boolean;
  /** Keep `before` and `after` snapshots around this step's last execution. */
  readonly compareStep?: number;
}

/** The name under which the device holds a snapshot. No buffer of an experiment has a slash in its name. */
export function snapshotName(kind: Snapshot, buffer: string): string {
  return `${kind}/${buffer}`;
}

export interface BufferSummary {
  readonly name: string;
  readonly type: ElementType;
  /** The number of elements. */
  readonly length: number;
  /** The buffer's shape, which is `[length]` for a flat buffer. */
  readonly shape: readonly number[];
  readonly byteLength: number;
  /** For a buffer that was read from a table: each column's heading, or "" where it has none. */
  readonly columns?: readonly string[];
  readonly memoryType: number;
  /** Why it has this memory type, in a sentence. */
  readonly memoryReason: string;
  /** True if any step may write to it. */
  readonly written: boolean;
  readonly snapshots: readonly Snapshot[];
}

/** The shader that a step runs as. Only a WebAssembly kernel has more than a size. */
export interface ShaderFacts {
  readonly strategy?: Strategy;
  /** The size of its SPIR-V. */
  readonly shaderBytes: number;
  /** Its invocations can pause, and go on in the next dispatch. */
  readonly pauses?: boolean;
  /** The kernel has not run yet. Its first run profiles it, and may replace this shader. */
  readonly isProvisional?: boolean;
}

export interface StepReport extends ShaderFacts {
  readonly label: string;
  /** How many times it ran in this call. */
  readonly runs: number;
  readonly threads: readonly number[];
  readonly workgroup: readonly number[];
  /** The total time of all its runs. */
  readonly timeNs: number;
  /** `wall` where the device gave no usable timestamps. */
  readonly clock: "device" | "wall";
  /** The sizes of the buffers that it reads, plus those that it writes. An estimate of one run's traffic. */
  readonly boundBytes: number;
  readonly needs: readonly DeviceNeed[];
}

/** `cpu-profile` and `recompile` make a large kernel's shader. `profile` is the profiler's own work. */
export type Stage =
  | "toolchain"
  | "compile"
  | "upload"
  | "cpu-profile"
  | "recompile"
  | "pipeline"
  | "dispatch"
  | "verify"
  | "profile"
  | "debug";

/** One stretch of a stage, in wall time measured from the run's start. Phases do not overlap. */
export interface Phase {
  readonly stage: Stage;
  readonly label: string;
  readonly startNs: number;
  readonly durationNs: number;
}

export interface Progress {
  readonly stage: Stage;
  readonly label: string;
  /** From 0 to 1, where it is known. */
  readonly fraction?: number;
  /** The size of the WebAssembly that is being compiled or profiled, or of a pipeline's SPIR-V. */
  readonly bytes?: number;
}

export interface PrintedLine extends Place {
  readonly step: number;
  readonly invocation: number;
  /** A line of text without its newline, or the values of a `print`, formatted. */
  readonly text: string;
}

/** A trap at one instruction of one step, for all the invocations that hit it. */
export interface Trap extends Place {
  readonly step: number;
  readonly kind: TrapKind;
  readonly functionName?: string;
  /** The instruction's byte offset in the module. */
  readonly offset: number;
  readonly buffer?: string;
  /** The lowest id among the invocations that trapped. */
  readonly invocation: number;
  readonly count: number;
}

export interface ExpectationReport extends Comparison {
  readonly buffer: string;
}

export interface RunReport {
  /** False after a trap, a failed expectation, a difference that Verify found, or a race. */
  readonly ok: boolean;
  readonly device: Pick<DeviceDescription, "index" | "name" | "type" | "driver">;
  readonly steps: readonly StepReport[];
  readonly buffers: readonly BufferSummary[];
  readonly phases: readonly Phase[];
  /** Errors for whatever made `ok` false, and warnings and notes from toolchains, the compiler and data files. */
  readonly diagnostics: readonly Diagnostic[];
  readonly traps: readonly Trap[];
  /** Checked once the last frame has run. */
  readonly expectations: readonly ExpectationReport[];
  readonly verify?: VerifyReport;
  readonly prints: readonly PrintedLine[];
  /** The number of printed lines that were dropped because of the limit. */
  readonly printsDropped: number;
  /** Frames run so far, and in the whole experiment. */
  readonly frame: number;
  readonly frameCount: number;
}

export interface ParameterInfo {
  readonly name?: string;
  readonly type: ValueType;
  readonly pointer: boolean;
  /** Its type in the source, such as `const Particle *`. */
  readonly declaration?: string;
  /** The named values of an enum or a truth value. */
  readonly choices?: readonly { readonly name: string; readonly value: number }[];
  /** If it points to one struct that the kernel only reads, that struct's numbers. */
  readonly fields?: readonly Field[];
}

export interface BindingInfo {
  readonly slot: string;
  readonly name?: string;
  readonly reads: boolean;
  readonly writes: boolean;
  /** A storage buffer by default. */
  readonly type?: DescriptorType;
  /** That type in words, such as "a texture". */
  readonly noun?: string;
  /** For a uniform block, or any other single struct that is only read, its numbers. */
  readonly fields?: readonly Field[];
  /** For an array of descriptors, the fewest that it takes, and whether it takes more. */
  readonly list?: { readonly least: number; readonly isOpen: boolean };
}

/** What a step's kernel offers, for the forms. */
export interface KernelInfo {
  /** The exported functions. */
  readonly entries: readonly string[];
  /** The entry that the other fields describe. It is absent for a start function, or until one is chosen. */
  readonly entry?: string;
  readonly parameters: readonly ParameterInfo[];
  readonly results: readonly ValueType[];
  readonly bindings: readonly BindingInfo[];
  /** The workgroup size, if the shader fixes it. */
  readonly workgroup?: readonly number[];
  /** The step's threads follow a buffer with fewer axes than the kernel asks about. */
  readonly lacksAxes?: boolean;
  /** The files that the build read, to watch. */
  readonly inputs: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

export type LoadedData = Pick<RunReport, "buffers" | "diagnostics">;

/** A step for a kernel, and the new buffers that it needs. */
export type Suggestion = Pick<Experiment, "buffers"> & {
  readonly step: Extract<Experiment["steps"][number], { kernel: string }>;
};

/** A step that has been fitted to its kernel. */
export interface Fitting {
  readonly step: Suggestion["step"];
  /** The buffers that are new or changed. `undefined` stands for one that nothing uses any more. */
  readonly buffers: Readonly<Record<string, BufferSpec | undefined>>;
  readonly parameters: readonly ParameterInfo[];
  /** For each parameter, the position that its argument had, or `undefined` if it is new. */
  readonly sources: readonly (number | undefined)[];
  /** The parameters that the old arguments were taken to be for. */
  readonly before: readonly Parameter[];
  /** The first buffer that it writes. */
  readonly output?: string;
}

/** Generated text. The arrays have one item for each line. */
export interface ListingText {
  readonly text: string;
  /** The module byte offset that the line came from, or -1. Equal offsets link the two listings. */
  readonly offsets: Int32Array;
  /** The line of the kernel's source that it came from, or 0. */
  readonly sourceLines: Int32Array;
}

export interface Listing {
  /** Absent for a shader that is not WebAssembly. */
  readonly wat?: ListingText;
  /** The shader of the kernel's last run with these settings, if it has had one. */
  readonly spirv: ListingText;
  readonly shader: ShaderFacts;
  /** Warnings, and notes on slow paths. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Steps are named by their index in `kernelSteps(experiment)`. */
export interface RunApi {
  listDevices(): Promise<DeviceDescription[]>;
  describe(document: ExperimentDocument, step: number): Promise<KernelInfo>;
  /** A step to add to the document. Its new buffers' names do not clash with those there. */
  suggest(document: ExperimentDocument, kernelPath: string, entry?: string): Promise<Suggestion>;
  /** Gives a step just what its kernel takes now. `before` is what its arguments were written for, if that is known. */
  fit(document: ExperimentDocument, step: number, before?: readonly Parameter[]): Promise<Fitting>;
  listing(document: ExperimentDocument, step: number, device?: DeviceChoice): Promise<Listing>;
  /** Rejects if it cannot run. Traps and failed checks are in the report. Calls are queued. */
  run(document: ExperimentDocument, options?: RunOptions): Promise<RunReport>;
  /** Gives the buffers their initial data, in the place of a run's. It reads no kernel. */
  loadData(document: ExperimentDocument, device?: DeviceChoice): Promise<LoadedData>;
  /** Ends whatever is running or waiting, which rejects with the failure `cancelled`. */
  stop(): Promise<void>;
  /** The buffers that the device holds now. */
  buffers(): Promise<BufferSummary[]>;
  /** Keeps the buffers' contents as `pinned` snapshots, or with `false` drops those. */
  pin(keep: boolean): Promise<BufferSummary[]>;
}

export interface RunEvents {
  progress(progress: Progress): void;
  /** This window's buffers are gone: the device process ended, or another window has run. */
  buffersLost(): void;
}
