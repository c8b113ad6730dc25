import { parentPort } from "node:worker_threads";
import { CompileError } from "../../compiler/errors.ts";
import { type CheckRequest, type CheckResult, checkStep } from "./check.ts";
import { Cpu } from "./cpu.ts";
import type { CpuRequest, CpuRun } from "./types.ts";

export type CpuTask = { readonly run: CpuRequest } | { readonly check: CheckRequest };

export type CpuMessage =
  | { readonly progress: number }
  | { readonly result: CpuRun | CheckResult }
  | { readonly refusal: Pick<CompileError, "message" | "position" | "help"> };

const cpu = new Cpu();
const post = (message: CpuMessage): void => parentPort!.postMessage(message);
const onProgress = (progress: number): void => post({ progress });

// A trap is an exception, and a million stack traces would take longer than the kernel.
Error.stackTraceLimit = 0;

// Any other failure ends this thread, and reaches the caller as the worker's error.
parentPort!.on("message", (task: CpuTask) => {
  try {
    post({ result: "run" in task ? cpu.run(task.run, onProgress) : checkStep(cpu, task.check, onProgress) });
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    post({ refusal: { message: error.message, position: error.position, help: error.help } });
  }
});
