import { type TaskOptions, TaskThread } from "../base/task-thread.ts";
import type { CheckRequest, CheckResult } from "./check.ts";
import type { CpuTasks } from "./cpu-worker.ts";
import type { CpuRequest, CpuRun } from "./model/types.ts";
import type { CpuTiming, TimingRequest } from "./timing.ts";

/** Deep enough that the CPU never runs out before the device does. */
export const STACK_MEBIBYTES = 64;

/** Runs kernels on the CPU, on a thread of its own that a signal can end. */
export class CpuClient {
  private readonly thread = new TaskThread<CpuTasks>("reference/cpu-worker", {
    stackSizeMb: STACK_MEBIBYTES,
  });

  run(request: CpuRequest, options: TaskOptions = {}): Promise<CpuRun> {
    return this.thread.call(options, "run", request);
  }

  check(request: CheckRequest, options: TaskOptions = {}): Promise<CheckResult> {
    return this.thread.call(options, "check", request);
  }

  time(request: TimingRequest, options: TaskOptions = {}): Promise<CpuTiming> {
    return this.thread.call(options, "time", request);
  }

  dispose(): Promise<void> {
    return this.thread.dispose();
  }
}
