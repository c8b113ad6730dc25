import { gaveUp } from "../../../compiler/host/report.ts";
import type { Command, SubmitResult } from "../../../protocol/device-api.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Clock } from "../../../protocol/profile.ts";
import { sum } from "./statistics.ts";

/** Work on a device that can be run again and again from the same start. */
export interface Workload {
  readonly submit: (commands: readonly Command[]) => Promise<SubmitResult>;
  /** Puts back the inputs that a pass overwrites. Never timed. */
  readonly restore: readonly Command[];
  /** For each step, whether running it twice in a row does the same as running it once. */
  readonly repeatable: readonly boolean[];
  /** The commands of one pass, in order. A step that alternates with others has several stretches. */
  readonly stretches: readonly Stretch[];
}

export interface Stretch {
  readonly step: number;
  readonly commands: readonly Command[];
}

/** Shorter times are dominated by the clock's resolution and the cost of reading it. */
const SHORTEST_SAMPLE_NS = 500_000;
const LONGEST_BATCH_NS = 20_000_000;
const MOST_REPEATS = 256;
const SPANS_IN_A_LIST = 128;
const WARM_UP_NS = 50_000_000;
/** Warm-up starts with this many passes that are not batched. */
const SINGLE_PASSES = 5;
/** Enough for `WARM_UP_NS` of the largest batches of the shortest kernels. */
const MOST_WARM_UP_PASSES = 500;
/** This many bad samples in a row mean that the device's timestamps cannot be used. */
const BAD_SAMPLE_LIMIT = 8;

/** Times the steps of a workload. One sample is a time for each step, from one or more passes over them all. */
export class Sampler {
  clock: Clock = "device";
  /** Samples dropped for a bad timestamp. */
  rejected = 0;
  /** For each step, its time in a pass, in the order taken. */
  samples: number[][];
  private repeats: readonly number[];
  private passes = 1;
  private wasRevised = false;

  constructor(private readonly workload: Workload) {
    this.samples = workload.repeatable.map(() => []);
    this.repeats = workload.repeatable.map(() => 1);
  }

  /** For each step, how many timings one sample is the mean of. */
  get batches(): number[] {
    return this.repeats.map((repeats) => repeats * (this.clock === "device" ? this.passes : 1));
  }

  /** The time of all steps together, for each sample. */
  get totals(): number[] {
    return this.samples[0]!.map((_, index) => sum(this.samples.map((times) => times[index]!)));
  }

  /**
   * Runs untimed passes, so that caches and clocks settle, and sizes the batches from the fastest of them. A GPU raises
   * its clocks only under load, so a short kernel goes on in batches until it has done as much work as a long one.
   */
  async warmUp(): Promise<void> {
    const { repeatable } = this.workload;
    let fastest = repeatable.map(() => Infinity);
    let passNs = Infinity;
    for (let pass = 0, spentNs = 0; pass < MOST_WARM_UP_PASSES && spentNs < WARM_UP_NS; pass++) {
      const { spansNs, wallNs } = await this.submitPasses();
      const times = this.byStep(spansNs.map((time) => time ?? wallNs / spansNs.length));
      fastest = fastest.map((time, step) => Math.min(time, times[step]!));
      if (pass < SINGLE_PASSES) passNs = Math.min(passNs, wallNs);
      if (pass + 1 >= SINGLE_PASSES) this.sizeBatches(fastest, passNs);
      // Drivers finish compiling on first use, so the first pass says little unless it is very long.
      spentNs += pass === 0 ? wallNs / 20 : wallNs;
    }
    this.sizeBatches(fastest, passNs);
  }

  /** `passNs` is the wall time of a pass that is not batched. */
  private sizeBatches(fastest: readonly number[], passNs: number): void {
    const { repeatable, stretches } = this.workload;
    const wanted = fastest.map((time) => Math.ceil(SHORTEST_SAMPLE_NS / time));
    this.repeats = wanted.map((count, step) => (repeatable[step] ? Math.min(count, MOST_REPEATS) : 1));
    const passes = Math.max(...wanted.map((count, step) => (repeatable[step] ? 1 : count)));
    const batchedPassNs = passNs + sum(fastest.map((time, step) => time * (this.repeats[step]! - 1)));
    const affordable = Math.min(LONGEST_BATCH_NS / batchedPassNs, SPANS_IN_A_LIST / stretches.length);
    this.passes = Math.max(1, Math.min(passes, Math.floor(affordable)));
  }

  /** Adds a sample. If a shader was replaced meanwhile, it forgets them all and starts again with that one. */
  async sample(): Promise<void> {
    this.wasRevised = false;
    await this.takeSample();
    if (!this.wasRevised) return;
    this.restart(this.clock);
    this.repeats = this.repeats.map(() => 1);
    this.passes = 1;
    await this.warmUp();
    await this.sample();
  }

  private async takeSample(): Promise<void> {
    for (let attempt = 0; this.clock === "device" && attempt < BAD_SAMPLE_LIMIT; attempt++) {
      const { spansNs } = await this.submitPasses();
      if (spansNs.every((time) => time !== undefined)) return this.record(spansNs);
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

  /** A result's times leave out any build, so they only need to be of the right shader and of a whole run. */
  private async submit(commands: readonly Command[]): Promise<SubmitResult> {
    const result = await this.workload.submit(commands);
    if (result.reports.some((report) => report && gaveUp(report))) {
      const message =
        "a kernel met a limit of the device in one of the timed runs, so its times mean nothing";
      throw new ScoriaError(
        { message, help: "its work differs from run to run: look for a race, with --races" },
        "device",
      );
    }
    if (result.revisionNs > 0) this.wasRevised = true;
    return result;
  }

  private record(spansNs: readonly number[]): void {
    this.byStep(spansNs).forEach((time, step) => this.samples[step]!.push(time));
  }

  private byStep(spansNs: readonly number[]): number[] {
    const { stretches } = this.workload;
    const times = this.repeats.map(() => 0);
    spansNs.forEach((time, span) => (times[stretches[span % stretches.length]!.step]! += time));
    return this.batches.map((batch, step) => times[step]! / batch);
  }

  private async submitPasses(): Promise<Pick<SubmitResult, "spansNs" | "wallNs">> {
    const commands = repeat([...this.workload.restore, ...this.spans()], this.passes);
    const results: SubmitResult[] = [];
    const size = SPANS_IN_A_LIST + this.workload.restore.length * this.passes;
    for (let first = 0; first < commands.length; first += size) {
      results.push(await this.submit(commands.slice(first, first + size)));
    }
    return {
      spansNs: results.flatMap(({ spansNs }) => spansNs),
      wallNs: sum(results.map(({ wallNs }) => wallNs)),
    };
  }

  private async timeOnHost(): Promise<number[]> {
    const { restore } = this.workload;
    if (restore.length > 0) await this.submit(restore);
    const times: number[] = [];
    for (const span of this.spans()) times.push((await this.submit([span])).wallNs);
    return times;
  }

  private spans(): Command[] {
    return this.workload.stretches.map(({ step, commands }) => ({
      kind: "span",
      commands: repeat(commands, this.repeats[step]!),
    }));
  }
}

function repeat(commands: readonly Command[], times: number): Command[] {
  return Array.from({ length: times }, () => commands).flat();
}
