import { randomUUID } from "node:crypto";
import { type Execution, frames } from "../../experiment/steps.ts";
import { suggestWord } from "../../experiment/closest-word.ts";
import {
  type BufferElement,
  type DebugOptions,
  type InvocationRun,
  SHADERS_CANNOT_BE_DEBUGGED,
} from "../../protocol/debug.ts";
import { type Diagnostic, ScoriaError } from "../../protocol/diagnostic.ts";
import { formatCount, formatPlural } from "../../protocol/format.ts";
import type { Job } from "../engine/engine.ts";
import type { OpenExperiment } from "../engine/open-experiment.ts";
import type { PlannedBuffer } from "../engine/planned-buffer.ts";
import { DispatchQueue } from "../engine/run/dispatch-queue.ts";
import { prepareExperiment, type PreparedExperiment } from "../engine/run/prepared-experiment.ts";
import type { PreparedStep } from "../engine/run/prepared-step.ts";
import { releaseBuffers, uploadBuffers } from "../engine/run/upload.ts";
import { type Builds, buildsOf, codeOf } from "./builds.ts";
import type { DebugInput, RunInput } from "./code/inputs.ts";

const PROGRESS_MILLISECONDS = 100;

/** Runs an experiment again on the device, in buffers of its own, to get them as they were before any run of any step. */
export class Rehearsal {
  readonly executions: readonly Execution[];
  private readonly queue: DispatchQueue;
  /** How many executions the device's buffers have been through. */
  private done = Infinity;
  /** What has been read from the device and not written since. It is shared with the threads, and never changed. */
  private readonly known = new Map<string, Uint8Array>();
  private readonly codes = new Map<number, Awaited<ReturnType<typeof codeOf>>>();
  private readonly builds = new Map<number, Builds>();

  private constructor(
    readonly prepared: PreparedExperiment,
    frameCount: number = Infinity,
  ) {
    const chosen: Execution[][] = [];
    for (const frame of frames(prepared.open.experiment)) if (chosen.push(frame) >= frameCount) break;
    this.executions = chosen.slice(0, frameCount).flat();
    this.queue = new DispatchQueue(prepared);
  }

  /** The job must have its turn with the devices. */
  static async during<Result>(
    job: Job,
    open: OpenExperiment,
    { device, frames: frameCount }: DebugOptions,
    work: (rehearsal: Rehearsal) => Promise<Result>,
  ): Promise<Result> {
    const prepared = await prepareExperiment(job, open, { device, scope: `debug-${randomUUID()}` });
    try {
      return await work(new Rehearsal(prepared, frameCount));
    } finally {
      await releaseBuffers(prepared);
    }
  }

  stepOf(execution: number): PreparedStep {
    return this.prepared.steps[this.executions[execution]!.step]!;
  }

  /** The index of a run of a step that can be debugged. */
  find({
    step: index,
    iteration = 0,
    invocation,
  }: Partial<InvocationRun> & { readonly step: number }): number {
    const { steps, open } = this.prepared;
    const step = steps[index];
    if (!step)
      throw refusal(
        open,
        `there is no step ${index + 1}`,
        `the experiment has ${formatPlural(steps.length, "step")}`,
      );
    const subject = `step ${index + 1} (${step.label})`;
    const place = { ...open.placeOf(step.path), step: index };
    if (!step.wasm) {
      const help =
        "debugPrintfEXT prints from a shader; a kernel in C, C++, CUDA, Rust, AssemblyScript or WAT can be debugged";
      throw new ScoriaError({
        ...place,
        message: `${subject} cannot be debugged: ${SHADERS_CANNOT_BE_DEBUGGED}`,
        help,
      });
    }
    checkInvocation(step.threads, invocation ?? 0, place);
    const found = this.executions.findIndex((each) => each.step === index && each.iteration === iteration);
    if (found >= 0) return found;
    const help =
      iteration < step.runs ? "it has not run that far yet" : `it runs ${formatPlural(step.runs, "time")}`;
    throw new ScoriaError({ ...place, message: `${subject} has no run ${iteration + 1}`, help });
  }

  bufferOf({ buffer: name, index }: BufferElement): PlannedBuffer {
    const { buffers, open } = this.prepared;
    const buffer = buffers.get(name);
    if (!buffer) {
      const help = suggestWord(name, [...buffers.keys()]);
      throw refusal(open, `the experiment has no buffer "${name}"`, help);
    }
    if (index < buffer.length) return buffer;
    throw refusal(
      open,
      `buffer "${name}" has no element ${index}`,
      `it has ${formatCount(buffer.length)}, numbered from 0`,
    );
  }

  /** Leaves the device's buffers as they are before that execution. */
  async advanceTo(execution: number): Promise<void> {
    const { prepared, queue, known } = this;
    if (execution < this.done) {
      await uploadBuffers(prepared);
      known.clear();
      this.done = 0;
    }
    for (let told = performance.now(); this.done < execution; this.done++) {
      const { label, writes } = this.stepOf(this.done);
      if (performance.now() - told > PROGRESS_MILLISECONDS) {
        prepared.job.progress({ stage: "dispatch", label, fraction: this.done / execution });
        told = performance.now();
      }
      await queue.add(this.executions[this.done]!);
      for (const name of writes) known.delete(name);
    }
    await queue.flush();
  }

  async readElement(element: BufferElement, execution: number): Promise<Uint8Array> {
    const { byteLength, length } = this.bufferOf(element);
    const { device, held } = this.prepared;
    await this.advanceTo(execution);
    return device.readBuffer(
      held(element.buffer),
      (element.index * byteLength) / length,
      byteLength / length,
    );
  }

  async runInput(execution: number): Promise<RunInput> {
    const { device, held, buffers, job } = this.prepared;
    const step = this.stepOf(execution);
    const { options, args, subgroupSize } = step.wasm!.reference(this.executions[execution]!.iteration);
    const names = Object.keys(options.launch.buffers);
    await this.advanceTo(execution);
    for (const name of names)
      if (!this.known.has(name)) this.known.set(name, share(await device.readBuffer(held(name))));
    if (!this.codes.has(step.index)) this.codes.set(step.index, await codeOf(step.built, job.signal));
    return {
      optimised: this.codes.get(step.index)!.code,
      kernel: { options, args, subgroupSize },
      buffers: Object.fromEntries(names.map((name) => [name, this.known.get(name)!])),
      types: Object.fromEntries(names.map((name) => [name, buffers.get(name)!.spec.type])),
    };
  }

  async debugInput(execution: number): Promise<{ input: DebugInput; wat?: string } & Omit<Builds, "code">> {
    const step = this.stepOf(execution);
    const input = await this.runInput(execution);
    if (!this.builds.has(step.index)) this.builds.set(step.index, await buildsOf(this.prepared, step));
    const { code = input.optimised, ...rest } = this.builds.get(step.index)!;
    return { input: { ...input, debugged: code }, wat: this.codes.get(step.index)!.wat, ...rest };
  }
}

export function checkInvocation(
  threads: readonly number[],
  invocation: number,
  place: Partial<Diagnostic> = {},
): void {
  const count = threads.reduce((product, side) => product * side);
  if (invocation < count) return;
  const help = `the step has ${formatCount(count)}, numbered from 0`;
  throw new ScoriaError({ ...place, message: `there is no invocation ${invocation}`, help });
}

function refusal({ path }: OpenExperiment, message: string, help?: string): ScoriaError {
  return new ScoriaError({ file: path, message, help });
}

function share(bytes: Uint8Array): Uint8Array {
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}
