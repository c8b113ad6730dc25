import type { TrapReport } from "../../../compiler/host/report.ts";
import { LIMITS } from "../../../experiment/limits.ts";
import type { Execution } from "../../../experiment/steps.ts";
import type { Command, Dispatch, ShaderSummary, SubmitResult } from "../../../protocol/device-api.ts";
import { summarizeShader } from "../../device/shader-summary.ts";
import { Findings } from "./findings.ts";
import type { PreparedExperiment } from "./prepared-experiment.ts";
import { aboutStep } from "./prepared-step.ts";
import type { PreparedStep } from "./prepared-step.ts";

/** Batches grow until one takes about this long. That saves round trips, while progress and Stop stay responsive. */
const BATCH_NANOSECONDS = 50e6;
const LARGEST_BATCH = 256;

export interface StepTime {
  runs: number;
  timeNs: number;
  clock: "device" | "wall";
}

/** Consecutive executions of one dispatch, timed together. */
interface Span {
  readonly step: PreparedStep;
  readonly dispatch: Dispatch;
  repeat: number;
}

/** Sends executions to the device in batches, and keeps their times and what they report. */
export class DispatchQueue {
  readonly findings: Findings;
  /** By step. */
  readonly times: readonly StepTime[];
  /** The shader that last ran, for each WebAssembly step that has run. */
  readonly shaders = new Map<PreparedStep, ShaderSummary>();
  /** Hears, within a long batch, how many executions have run, and the step of the one that is running. */
  onProgress?: (executions: number, step: PreparedStep) => void;
  private submitted = 0;
  private batch: Span[] = [];
  private batched = 0;
  private batchSize = 1;
  private hasTimestamps = true;

  constructor(private readonly prepared: PreparedExperiment) {
    this.findings = new Findings(prepared);
    this.times = prepared.steps.map(() => ({ runs: 0, timeNs: 0, clock: "device" }));
  }

  /** How many executions have gone to the device. */
  get done(): number {
    return this.submitted;
  }

  /** Queues an execution. It may not run until `flush` is called. */
  async add(execution: Execution): Promise<void> {
    const step = this.prepared.steps[execution.step]!;
    // A kernel is usually revised at its first execution. That goes alone, so that progress can name its step.
    if (step.wasm?.kernel.source && !this.shaders.has(step)) return void (await this.runAlone(execution));
    // Wall time can only be measured for a whole batch, so it must then hold one step.
    if (!this.hasTimestamps && this.batch.at(-1)?.step !== step) await this.flush();
    this.append(execution);
    // A report does not say which repeat printed, so each run of a step that prints is submitted by itself.
    const mayPrint = step.prints || step.wasm?.kernel.layout.printSites.length;
    const prints = mayPrint && this.findings.prints.length < LIMITS.prints;
    if (prints || this.batched >= this.batchSize) await this.flush();
  }

  /** Runs it at once, and returns its traps. */
  async runAlone(execution: Execution): Promise<readonly TrapReport[]> {
    await this.flush();
    this.append(execution);
    return this.flush();
  }

  async flush(): Promise<readonly TrapReport[]> {
    const { batch, batched } = this;
    const [first] = batch;
    if (!first) return [];
    [this.batch, this.batched] = [[], 0];

    const { job, open, device, timeline } = this.prepared;
    const isOneStep = batch.every(({ step }) => step === first.step);
    const earlier = this.submitted;
    this.submitted += batched;
    timeline.onDeviceProgress = (fraction): void => {
      let left = fraction * batched;
      const { step } = batch.find(({ repeat }) => (left -= repeat) <= 0) ?? batch.at(-1)!;
      this.onProgress?.(earlier + fraction * batched, step);
    };
    const submit = (): Promise<SubmitResult> =>
      job
        .during("running", isOneStep ? first.step.label : undefined, () =>
          device.submit(batch.map(toCommand)),
        )
        .finally(() => (timeline.onDeviceProgress = undefined));
    const { spansNs, wallNs, reports, revisions } = await (isOneStep
      ? aboutStep(open, first.step, [], submit)
      : submit());
    batch.forEach(({ step, repeat }, index) => {
      const time = this.times[step.index]!;
      time.runs += repeat;
      time.timeNs += spansNs[index] ?? (wallNs * repeat) / batched;
      if (spansNs[index] === undefined) [time.clock, this.hasTimestamps] = ["wall", false];
    });
    const affordable = Math.floor((batched * BATCH_NANOSECONDS) / Math.max(1, wallNs));
    this.batchSize = Math.max(1, Math.min(affordable, 4 * this.batchSize, LARGEST_BATCH));

    const distinct = new Map(batch.map(({ dispatch, step }) => [dispatch, step]));
    return [...distinct.values()].flatMap((step, index) => {
      if (step.wasm) this.shaders.set(step, revisions[index] ?? summarizeShader(step.wasm.kernel));
      return this.findings.add(step, reports[index]);
    });
  }

  private append({ step: index, iteration }: Execution): void {
    const step = this.prepared.steps[index]!;
    const dispatch = (step.checkedDispatch ?? step.dispatch)(iteration);
    const last = this.batch.at(-1);
    if (last?.dispatch === dispatch) last.repeat++;
    else this.batch.push({ step, dispatch, repeat: 1 });
    this.batched++;
  }
}

function toCommand({ dispatch, repeat }: Span): Command {
  return { kind: "span", commands: [{ kind: "dispatch", dispatch, repeat }] };
}
