import type { CompiledKernel, Note } from "../compiler/base/compiled-kernel.ts";
import type { Strategy } from "../compiler/base/options.ts";
import type { Target, Triple } from "../compiler/base/target.ts";
import type { KernelReport } from "../compiler/host/report.ts";
import type { Specialization } from "../compiler/spirv/reader/constants.ts";
import type { BufferSize } from "../experiment/data/chunks.ts";
import type { ContentsSpec } from "../experiment/data/schema.ts";
import type { DriverReport } from "./analysis.ts";
import type { DeviceDescription, DeviceNeed } from "./device.ts";
import type { ExportRequest, Inspect } from "./inspect.ts";
import type {
  DefragmentOptions,
  DefragmentReport,
  MemorySnapshot,
  Placement,
  PoolOptions,
} from "./memory.ts";
import type { AddressedBuffer, ShaderBinding } from "./resources.ts";

interface PacedDispatch {
  /**
   * Dispatches of one shader with the same key are expected to take about as long as each other, which decides how
   * many go in a submission. By default, those with the same arguments are.
   */
  readonly costKey?: number;
}

/** One of our compiler's kernels, built with a `launch`. */
export interface KernelDispatch extends PacedDispatch {
  readonly kernel: CompiledKernel;
  /** The arguments, by parameter index. Only `scalar` parameters are read. */
  readonly args?: readonly (number | bigint | undefined)[];
  /** Maps a name in the kernel's layout to the device's buffer, where the two names differ. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** Dispatches of one kernel with the same key share one report, which is returned for the first of them. */
  readonly reportKey?: number;
}

/** Any other compute shader. The features that it needs are read from its capabilities. */
export interface ShaderDispatch extends PacedDispatch {
  readonly spirv: Uint32Array;
  /** `main` by default. */
  readonly entry?: string;
  readonly workgroup: Triple;
  readonly workgroupMemoryBytes?: number;
  readonly groups: Triple;
  readonly bindings: readonly ShaderBinding[];
  readonly addresses?: readonly AddressedBuffer[];
  readonly pushConstants?: Uint8Array;
  readonly specialization?: Specialization;
  /** A storage buffer that the device provides. It starts as zeros, and comes back as the dispatch's report. */
  readonly report?: ShaderReportLayout;
}

export interface ShaderReportLayout {
  readonly set: number;
  readonly binding: number;
  readonly byteLength: number;
  /** The shader ends with a check that the driver has cut none of its loops. */
  readonly checksLoops: boolean;
  readonly prints: readonly ShaderPrintSite[];
}

export type ShaderPrintType = "i32" | "u32" | "f32" | "i64" | "u64" | "f64";

/** One call of `debugPrintfEXT`. */
export interface ShaderPrintSite {
  /** In bytes, in the shader as it was built. */
  readonly offset: number;
  /** As in C, with one conversion for each of `types`. */
  readonly format: string;
  readonly types: readonly ShaderPrintType[];
  /** How the format, as it was written, does not fit its values. */
  readonly problem?: string;
}

export type Dispatch = KernelDispatch | ShaderDispatch;

/** Each command sees what the earlier ones wrote. */
export type Command =
  | { readonly kind: "dispatch"; readonly dispatch: Dispatch; readonly repeat?: number }
  /** Copies the whole of `from` to the start of `to`. */
  | { readonly kind: "copy"; readonly from: string; readonly to: string }
  | { readonly kind: "fill"; readonly buffer: string; readonly word: number }
  /** Timed by timestamps, the first of which waits for all earlier commands. Spans do not nest. */
  | { readonly kind: "span"; readonly commands: readonly Command[] };

/** What a kernel's shader is like. */
export interface ShaderSummary {
  readonly strategy: Strategy;
  readonly byteLength: number;
  /** A hash of its SPIR-V. */
  readonly digest: string;
  /** Its invocations can pause, and go on in the next dispatch. */
  readonly pauses: boolean;
  readonly notes: readonly Note[];
}

/** What the device process is doing, within one call. */
export interface DeviceActivity {
  readonly stage: "profiling" | "compiling" | "pipeline" | "running";
  /** The size of the module, or of the shader whose pipeline is being built. */
  readonly bytes?: number;
  /** While it is running a long list: the part of its dispatches that is done. */
  readonly fraction?: number;
}

export interface SubmitResult {
  /** Device time for each span; `undefined` where the device has no timestamps or gave bad ones. */
  readonly spansNs: readonly (number | undefined)[];
  /** Host time from each submission until its fence is signalled, without the copies to and from images. */
  readonly wallNs: number;
  /** Time spent building pipelines. It is zero when all were cached. */
  readonly pipelineNs: number;
  /** Spent profiling kernels on the CPU and compiling them again. */
  readonly revisionNs: number;
  /** For each distinct `Dispatch` object in order. `undefined` if it has no report. It shows a setback only if nothing was left to try. */
  readonly reports: readonly (KernelReport | undefined)[];
  /** In the same order: the shader that ran, where that is not the one that was asked for. */
  readonly revisions: readonly (ShaderSummary | undefined)[];
}

export interface RunResult {
  readonly deviceNs: number | undefined;
  readonly wallNs: number;
  readonly pipelineNs: number;
  readonly report: KernelReport | undefined;
  readonly revision: ShaderSummary | undefined;
}

export interface BufferRequest {
  readonly name: string;
  /** Any length is allowed. The device pads the buffer to a multiple of 4 bytes. */
  readonly byteLength: number;
  readonly placement?: Placement;
  /** The initial contents. Zeros by default. */
  readonly bytes?: Uint8Array;
}

export interface BufferInfo {
  readonly name: string;
  readonly byteLength: number;
  readonly memoryType: number;
  /** Why it has this memory type, in a sentence. */
  readonly reason: string;
  /** It is in the host's memory, because the device's was full. */
  readonly isSpilled?: boolean;
  /** Its address in shaders, on a device with `bufferDeviceAddress`. Defragmentation changes it. */
  readonly address?: bigint;
}

/** The operations of one open device. `DeviceSession` implements them in the calling process. */
export interface DeviceApi {
  describe(): DeviceDescription;
  /** The target to pass to `compile`. The first call probes whether the driver cuts loops. */
  target(): Target;
  /** Every limit and feature that the dispatch depends on. Running it fails on the first that is not met. */
  needs(dispatch: Dispatch): DeviceNeed[];

  /** Replaces any buffer of that name. The old one stays until the new one is made, unless it can be reused. */
  createBuffer(request: BufferRequest): BufferInfo;
  writeBuffer(name: string, offset: number, bytes: Uint8Array): void;
  /** Reads a range of the buffer, or by default all of it. */
  readBuffer(name: string, offset?: number, length?: number): Uint8Array;
  /** Copies on the device, making or remaking `to` if it is missing or has another size. */
  copyBuffer(from: string, to: string): void;
  /** Does nothing if there is no such buffer. */
  destroyBuffer(name: string): void;
  describeBuffer(name: string): BufferInfo;
  listBuffers(): BufferInfo[];
  /** Times a copy of the whole buffer into host memory, without sending it anywhere. */
  timeReadback(name: string): number;

  /** The kernel that now runs in this one's place, which is the same one until it has been revised. */
  currentKernel(dispatch: KernelDispatch): CompiledKernel;
  /**
   * Builds the pipeline now and returns the time that took. `fresh` forgets the pipeline and what the kernel's runs have
   * taught, and nothing is read from the disk cache until a call without it.
   */
  prepare(dispatch: Dispatch, options?: { readonly fresh?: boolean }): number;
  /** What the driver says of the machine code that it makes for the dispatch, if it says anything. */
  driverReport(dispatch: Dispatch): DriverReport | undefined;
  /** Runs the commands, and waits. They share one submission, unless they take long or an image must be copied. */
  submit(commands: readonly Command[]): SubmitResult;
  /** Submits one dispatch and times it. */
  run(dispatch: Dispatch, repeat?: number): RunResult;

  /** Sets a pool's options. The pool must be new or empty, unless the options are those it has. */
  configurePool(name: string, options: PoolOptions): void;
  memorySnapshot(): MemorySnapshot;
  defragment(options?: DefragmentOptions): DefragmentReport;
  /** Vulkan Memory Allocator's JSON dump. */
  memoryDump(): string;
  /** Returns the validation layer's messages since the last call. */
  takeValidationMessages(): string[];
}

export interface LoadRequest {
  readonly name: string;
  /** Its `file` must be absolute. */
  readonly source: ContentsSpec;
  readonly placement?: Placement;
}

type Promised<Api> = {
  [Name in keyof Api]: Api[Name] extends (...values: infer Values) => infer Result
    ? (...values: Values) => Promise<Result>
    : never;
};

/** The calls that the device process answers, which `DeviceClient.api` exposes. */
export interface DeviceProcessApi extends Promised<DeviceApi> {
  /** `createBuffer` with data that is made or read inside the process, so it needs no second copy. */
  loadBuffer(request: LoadRequest): Promise<BufferInfo & BufferSize>;
  /** Writes the raw bytes to a `.bin` file, atomically. */
  saveBuffer(name: string, path: string): Promise<void>;
  /** Answers a viewer's query. A snapshot is stored on the device under the name that `snapshotName` gives. */
  inspect: Inspect;
  exportBuffer(request: ExportRequest): Promise<void>;
  /** These two use AMD's compiler for the GPU with that name, and open no real device. A process keeps to one GPU. */
  describeGpu(gpu: string): Promise<{ description: DeviceDescription; target: Target }>;
  gpuReport(gpu: string, dispatch: Dispatch): Promise<DriverReport | undefined>;
}
