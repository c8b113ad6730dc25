import type { Phase, Stage } from "../../../protocol/run.ts";
import type { Job } from "../engine.ts";

/** Announces each stage of a run as progress, and records how long it took. */
export class Timeline {
  readonly phases: Phase[] = [];
  private readonly origin = performance.now();

  constructor(private readonly job: Job) {}

  async record<Result>(stage: Stage, label: string, work: () => Promise<Result>): Promise<Result> {
    this.job.signal.throwIfAborted();
    this.job.progress({ stage, label });
    const startNs = this.now();
    const result = await work();
    this.phases.push({ stage, label, startNs, durationNs: this.now() - startNs });
    return result;
  }

  private now(): number {
    return Math.round((performance.now() - this.origin) * 1e6);
  }
}
