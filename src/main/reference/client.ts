import { on } from "node:events";
import type { Worker } from "node:worker_threads";
import { CompileError } from "../../compiler/errors.ts";
import { startWorker } from "../locations.ts";
import type { CheckRequest, CheckResult } from "./check.ts";
import type { CpuMessage, CpuTask } from "./cpu-worker.ts";
import type { CpuRequest, CpuRun } from "./types.ts";

export interface CpuCallOptions {
  /** Ends the thread, even in an endless loop. The next call starts another. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

/** Deep enough that the CPU never runs out before the device does. */
const STACK_MEBIBYTES = 64;

/** Runs kernels on the CPU, on a thread of its own. Wait for each call before making the next. */
export class CpuClient {
  private worker: Worker | undefined;

  run(request: CpuRequest, options: CpuCallOptions = {}): Promise<CpuRun> {
    return this.call({ run: request }, options) as Promise<CpuRun>;
  }

  check(request: CheckRequest, options: CpuCallOptions = {}): Promise<CheckResult> {
    return this.call({ check: request }, options) as Promise<CheckResult>;
  }

  async dispose(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }

  private async call(task: CpuTask, { signal, onProgress }: CpuCallOptions): Promise<unknown> {
    signal?.throwIfAborted();
    this.worker ??= startWorker("reference/cpu-worker", { resourceLimits: { stackSizeMb: STACK_MEBIBYTES } });
    this.worker.postMessage(task);
    try {
      for await (const [message] of on(this.worker, "message", { signal, close: ["exit"] }) as AsyncIterable<
        [CpuMessage]
      >) {
        if ("progress" in message) onProgress?.(message.progress);
        else if ("result" in message) return message.result;
        else throw new CompileError(message.refusal.message, message.refusal.position, message.refusal.help);
      }
      throw new Error("the CPU run ended without a result");
    } catch (error) {
      await this.dispose();
      signal?.throwIfAborted();
      throw error;
    }
  }
}
