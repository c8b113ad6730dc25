import type { Command, SubmitResult } from "../../protocol/device-api.ts";
import type { Clock } from "../../protocol/profile.ts";
import { sum } from "./statistics.ts";

/** Work on a device that can be run again and again from the same start. */
export interface Workload {
  readonly submit: (commands: readonly Command[]) => Promise<SubmitResult>;
  /** Puts back the inputs that a pass overwrites. Never timed. */
  readonly restore: readonly Command[];
  readonly steps: readonly WorkloadStep[];
}

export interface WorkloadStep {
  readonly commands: readonly Command[];
  /** True if running it twice in a row does the same work as running it once. */
  readonly repeatable: boolean;
}

/** Shorter spans are dominated by the clock's resolution and the cost of reading it. */
const SHORTEST_SPAN_NS = 500_000;
const LONGEST_BATCH_NS = 20_000_000;
const MOST_REPEATS = 256;
const MOST_SPANS = 128;
const WARM_UP_NS = 50_000_000;
const MOST_WARM_UP_PASSES = 20;
/** This many bad samples in a row mean that the device's timestamps cannot be used. */
const BAD_SAMPLE_LIMIT = 8;

/** Times the steps of a workload. One sample is a time for each step, from one or more passes over them all. */
export class Sampler {
  clock: Clock = "device";
  /** Samples dropped for a bad timestamp. */
  rejected = 0;
  /** For each step, its samples in the order taken. */
  samples: number[][];
  private repeats: readonly number[];
  private passes = 1;

  constructor(private readonly workload: Workload) {
    this.samples = workload.steps.map(() => []);
    this.repeats = workload.steps.map(() => 1);
  }

  /** For each step, how many executions one sample is the mean of. */
  get batches(): number[] {
    return this.repeats.map((repeats) => repeats * (this.clock === "device" ? this.passes : 1));
  }

  /** The time of all steps together, for each sample. */
  get totals(): number[] {
    return this.samples[0]!.map((_, index) => sum(this.samples.map((times) => times[index]!)));
  }

  /** Runs untimed passes, so that caches and clocks settle, and sizes the batches from the fastest of them. */
  async warmUp(): Promise<void> {
    const { steps, submit } = this.workload;
    let fastest = steps.map(() => Infinity);
    let passNs = Infinity;
    for (let pass = 0, spentNs = 0; pass < MOST_WARM_UP_PASSES && spentNs < WARM_UP_NS; pass++) {
      const { spansNs, wallNs } = await submit(this.pass());
      fastest = fastest.map((time, step) => Math.min(time, spansNs[step] ?? wallNs / steps.length));
      passNs = Math.min(passNs, wallNs);
      // Drivers finish compiling on first use, so the first pass says little unless it is very long.
      spentNs += pass === 0 ? wallNs / 20 : wallNs;
    }
    const wanted = fastest.map((time) => Math.ceil(SHORTEST_SPAN_NS / time));
    this.repeats = steps.map((step, index) => (step.repeatable ? Math.min(wanted[index]!, MOST_REPEATS) : 1));
    const passes = Math.max(...steps.map((step, index) => (step.repeatable ? 1 : wanted[index]!)));
    const batchedPassNs = passNs + sum(fastest.map((time, step) => time * (this.repeats[step]! - 1)));
    const affordable = Math.min(LONGEST_BATCH_NS / batchedPassNs, MOST_SPANS / steps.length);
    this.passes = Math.max(1, Math.min(passes, Math.floor(affordable)));
  }

  async sample(): Promise<void> {
    for (let attempt = 0; this.clock === "device" && attempt < BAD_SAMPLE_LIMIT; attempt++) {
      const times = await this.timeOnDevice();
      if (times) return this.record(times);
      this.rejected++;
    }
    if (this.clock === "device") this.restart("wall");
    this.record(await this.timeOnHost());
  }

  /** Forgets the samples so far. Times from two clocks must never be mixed. */
  restart(clock: Clock): void {
    this.clock = clock;
    this.samples = this.samples.map(() => []);
  }

  private record(times: readonly number[]): void {
    times.forEach((time, step) => this.samples[step]!.push(time));
  }

  private async timeOnDevice(): Promise<number[] | undefined> {
    const { spansNs } = await this.workload.submit(repeat(this.pass(), this.passes));
    const times = this.workload.steps.map(() => 0);
    const batches = this.batches;
    for (const [span, time] of spansNs.entries()) {
      if (time === undefined) return undefined;
      const step = span % times.length;
      times[step]! += time / batches[step]!;
    }
    return times;
  }

  private async timeOnHost(): Promise<number[]> {
    const { restore, submit } = this.workload;
    if (restore.length > 0) await submit(restore);
    const times: number[] = [];
    for (const [step, span] of this.spans().entries()) {
      times.push((await submit([span])).wallNs / this.repeats[step]!);
    }
    return times;
  }

  private pass(): Command[] {
    return [...this.workload.restore, ...this.spans()];
  }

  private spans(): Command[] {
    return this.workload.steps.map((step, index) => ({
      kind: "span",
      commands: repeat(step.commands, this.repeats[index]!),
    }));
  }
}

function repeat(commands: readonly Command[], times: number): Command[] {
  return Array.from({ length: times }, () => commands).flat();
}
