import type { CompiledKernel } from "../../compiler/base/compiled-kernel.ts";
import type { Target } from "../../compiler/base/target.ts";
import { bufferUsage } from "../../native/buffer.ts";
import { Context } from "../../native/context.ts";
import { Discovery, type DiscoveryOptions } from "../../native/discovery.ts";
import { readExecutables } from "../../native/executables.ts";
import type { ForcedPaths } from "../../native/memory-driver.ts";
import { dumpMemory } from "../../native/memory/dump.ts";
import { takeSnapshot } from "../../native/memory/snapshot.ts";
import { describeTarget } from "../../native/target.ts";
import { nanosecondsSince } from "../../native/timestamps.ts";
import type { DriverReport } from "../../protocol/analysis.ts";
import type {
  BufferInfo,
  BufferRequest,
  Command,
  DeviceActivity,
  DeviceApi,
  Dispatch,
  KernelDispatch,
  RunResult,
  SubmitResult,
} from "../../protocol/device-api.ts";
import { DeviceError, type DeviceDescription, type DeviceNeed } from "../../protocol/device.ts";
import type {
  DefragmentOptions,
  DefragmentReport,
  MemorySnapshot,
  PoolOptions,
} from "../../protocol/memory.ts";
import { DiskCache } from "../base/disk-cache.ts";
import { Adaptation } from "./adaptation.ts";
import { findLaunchNeeds } from "./bindings.ts";
import { reportOn } from "./driver-report.ts";
import { HeldBuffers } from "./held-buffers.ts";
import { KeptResults } from "./kept-results.ts";
import { probeLoopLimit } from "./loop-probe.ts";
import { requireNeeds } from "./needs.ts";
import { findProgramNeeds, Programs } from "./programs.ts";
import { Reviser } from "./reviser.ts";
import { Runner } from "./runner.ts";
import { WorkBuffers } from "./work-buffers.ts";

export interface SessionOptions extends DiscoveryOptions {
  /** An index or a part of a name. The best device by default. */
  readonly device?: number | string;
  readonly force?: ForcedPaths;
  /** Where pipelines and revised kernels outlast the process. By default they do not. */
  readonly cacheFolder?: string;
  /** Hears what a long call is doing. */
  readonly onActivity?: (activity: DeviceActivity) => void;
}

const READBACK_PIECE_BYTES = 16 * 2 ** 20;
/** One fault in a loop can repeat its message without end. */
const KEPT_MESSAGES = 1000;
const PROGRESS_MILLISECONDS = 50;

/** One open device, in this process. A kernel that hangs or crashes takes the process with it: see `DeviceClient`. */
export class DeviceSession implements DeviceApi {
  readonly buffers: HeldBuffers;
  private readonly programs: Programs;
  private readonly work: WorkBuffers;
  private readonly reviser: Reviser;
  private readonly runner: Runner;
  private readonly kept?: KeptResults;
  private readonly statedTarget: Target;
  private probedTarget: Target | undefined;
  /** When the current list began, or last told of its progress. */
  private lastTold = 0;

  static open(options: SessionOptions = {}): DeviceSession {
    const messages: string[] = [];
    const onValidationMessage = (message: string): void => {
      if (messages.length < KEPT_MESSAGES) messages.push(message);
      options.onValidationMessage?.(message);
    };
    const discovery = new Discovery({ ...options, onValidationMessage });
    try {
      return new DeviceSession(
        discovery,
        new Context(discovery.choose(options.device), options.force),
        messages,
        options,
      );
    } catch (error) {
      discovery.destroy();
      throw error;
    }
  }

  private constructor(
    readonly discovery: Discovery,
    readonly context: Context,
    private readonly messages: string[],
    { onActivity, cacheFolder }: SessionOptions,
  ) {
    this.statedTarget = describeTarget(context.device);
    if (cacheFolder !== undefined) this.kept = new KeptResults(new DiskCache(cacheFolder), context.device);
    this.work = new WorkBuffers(context);
    this.buffers = new HeldBuffers(context, () => this.work.release());
    const { size } = context.device.description.subgroup;
    const reviser = (this.reviser = new Reviser(this.buffers, size, onActivity));
    this.programs = new Programs(
      context,
      (kernel) => new Adaptation(kernel, this.statedTarget, size, reviser.compile),
      onActivity,
      this.kept,
    );
    this.runner = new Runner(
      context,
      this.statedTarget,
      this.buffers,
      this.programs,
      this.work,
      (dispatch) => reviser.samplerFor(dispatch),
      (fraction) => {
        if (performance.now() - this.lastTold < PROGRESS_MILLISECONDS) return;
        this.lastTold = performance.now();
        onActivity?.({ stage: "running", fraction });
      },
    );
  }

  describe(): DeviceDescription {
    return this.context.device.description;
  }

  target(): Target {
    if (this.probedTarget) return this.probedTarget;
    const probe = (): number | undefined => probeLoopLimit(this.context);
    const loopLimit = this.kept ? this.kept.loopLimit(probe) : probe();
    return (this.probedTarget = { ...this.statedTarget, ...(loopLimit !== undefined && { loopLimit }) });
  }

  needs(dispatch: Dispatch): DeviceNeed[] {
    const { device } = this.context;
    const current = this.programs.current(dispatch);
    return [...findProgramNeeds(device, current), ...findLaunchNeeds(device, current, this.buffers)];
  }

  createBuffer({ name, byteLength, placement, bytes }: BufferRequest): BufferInfo {
    if (bytes && bytes.length !== byteLength)
      throw new DeviceError(
        "request",
        `buffer "${name}" has ${byteLength} bytes, but was given ${bytes.length}`,
      );
    this.buffers.create(name, byteLength, placement, bytes && [{ offset: 0, bytes }]);
    return this.buffers.describe(name);
  }

  writeBuffer(name: string, offset: number, bytes: Uint8Array): void {
    this.buffers.write(name, offset, bytes);
  }

  readBuffer(
    name: string,
    offset = 0,
    length: number = this.buffers.get(name).byteLength - offset,
  ): Uint8Array {
    this.buffers.checkRange(name, offset, length);
    const bytes = new Uint8Array(length);
    this.buffers.read(name, offset, bytes);
    return bytes;
  }

  copyBuffer(from: string, to: string): void {
    this.buffers.copy(from, to);
  }

  destroyBuffer(name: string): void {
    this.buffers.destroy(name);
  }

  describeBuffer(name: string): BufferInfo {
    return this.buffers.describe(name);
  }

  listBuffers(): BufferInfo[] {
    return this.buffers.names().map((name) => this.buffers.describe(name));
  }

  timeReadback(name: string): number {
    const { byteLength } = this.buffers.get(name);
    // Filled first, so that the system's time to hand out the pages is not counted.
    const piece = new Uint8Array(Math.min(byteLength, READBACK_PIECE_BYTES)).fill(1);
    const start = performance.now();
    for (let offset = 0; offset < byteLength; offset += piece.length)
      this.buffers.read(name, offset, piece.subarray(0, byteLength - offset));
    return nanosecondsSince(start);
  }

  currentKernel(dispatch: KernelDispatch): CompiledKernel {
    return this.programs.adaptationOf(dispatch)?.kernel ?? dispatch.kernel;
  }

  prepare(dispatch: Dispatch, { fresh = false }: { readonly fresh?: boolean } = {}): number {
    const builtBefore = this.programs.buildNs;
    const { device } = this.context;
    if (!("kernel" in dispatch)) requireNeeds(device, findLaunchNeeds(device, dispatch, this.buffers));
    this.programs.isCold = fresh;
    if (fresh) this.programs.forget(dispatch);
    const current = this.programs.current(dispatch);
    // The first run of a kernel that wants a profile will probably replace its shader.
    if (!("kernel" in current && current.kernel.wantsProfile)) this.programs.pipelineOf(current);
    this.programs.trim();
    return this.programs.buildNs - builtBefore;
  }

  driverReport(dispatch: Dispatch): DriverReport | undefined {
    const { context } = this;
    return reportOn(context.device, this.programs.current(dispatch), (request) => {
      const pipeline = context.createPipeline({ ...request, isInspected: true });
      try {
        return readExecutables(context.device, pipeline);
      } finally {
        pipeline.destroy();
      }
    });
  }

  submit(commands: readonly Command[]): SubmitResult {
    const { programs, reviser } = this;
    const [built, revised] = [programs.buildNs, reviser.spentNs];
    this.lastTold = performance.now();
    const result = this.runner.submit(commands);
    return { ...result, pipelineNs: programs.buildNs - built, revisionNs: reviser.spentNs - revised };
  }

  run(dispatch: Dispatch, repeat?: number): RunResult {
    const { spansNs, wallNs, pipelineNs, reports, revisions } = this.submit([
      { kind: "span", commands: [{ kind: "dispatch", dispatch, repeat }] },
    ]);
    return { deviceNs: spansNs[0], wallNs, pipelineNs, report: reports[0], revision: revisions[0] };
  }

  configurePool(name: string, options: PoolOptions): void {
    this.context.allocator.configurePool(name, options);
  }

  memorySnapshot(): MemorySnapshot {
    return takeSnapshot(this.context.allocator);
  }

  defragment(options: DefragmentOptions = {}): DefragmentReport {
    const before = this.memorySnapshot();
    return { ...this.context.defragment(options), before, after: this.memorySnapshot() };
  }

  memoryDump(): string {
    return dumpMemory(this.context.allocator, this.describe(), bufferUsage(this.context.device));
  }

  takeValidationMessages(): string[] {
    return this.messages.splice(0);
  }

  /** Destroys the held buffers and closes the device. Returns the names of any allocations that were leaked. */
  close(): string[] {
    for (const name of this.buffers.names()) this.buffers.destroy(name);
    this.work.release();
    this.programs.trim(0);
    const leaks = this.context.close();
    this.discovery.destroy();
    return leaks;
  }
}
