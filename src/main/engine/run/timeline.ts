import type { DeviceActivity } from "../../../protocol/device-api.ts";
import type { Phase, Progress, Stage } from "../../../protocol/run.ts";
import type { Job } from "../engine.ts";

const DEVICE_STAGES = { profiling: "cpu-profile", compiling: "recompile", pipeline: "pipeline" } as const;

/** Announces each stage of a run as progress, and records how long it took. */
export class Timeline {
  readonly phases: Phase[] = [];
  /** Hears what fraction of a long command list the device has run. */
  onDeviceProgress?: (fraction: number) => void;
  private readonly origin = performance.now();
  /** The stage that `record` is in. */
  private recorded?: Progress;
  /** The phase that has not ended yet. */
  private current?: Omit<Phase, "durationNs">;

  constructor(private readonly job: Job) {}

  /** `bytes` is as in `Progress`. */
  async record<Result>(
    stage: Stage,
    label: string,
    work: () => Promise<Result>,
    bytes?: number,
  ): Promise<Result> {
    this.job.signal.throwIfAborted();
    this.recorded = { stage, label, ...(bytes !== undefined && { bytes }) };
    this.enter(this.recorded);
    try {
      return await work();
    } finally {
      this.recorded = undefined;
      this.endPhase();
    }
  }

  /** A build in the device process interrupts the stage that led to it, and gets a phase of its own. */
  follow({ stage, bytes, fraction }: DeviceActivity, subject: string | undefined): void {
    if (fraction !== undefined) return this.onDeviceProgress?.(fraction);
    const label = subject ?? "a kernel";
    if (stage !== "running") this.enter({ stage: DEVICE_STAGES[stage], label, bytes });
    else if (this.recorded?.stage !== "pipeline") this.enter(this.recorded ?? { stage: "dispatch", label });
  }

  private enter(progress: Progress): void {
    const { stage, label } = progress;
    this.job.progress(progress);
    if (!this.recorded || this.current?.stage === stage) return;
    this.endPhase();
    this.current = { stage, label, startNs: this.now() };
  }

  private endPhase(): void {
    if (this.current) this.phases.push({ ...this.current, durationNs: this.now() - this.current.startNs });
    this.current = undefined;
  }

  private now(): number {
    return Math.round((performance.now() - this.origin) * 1e6);
  }
}
