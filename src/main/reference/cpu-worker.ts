import { reportProgress, serveTasks } from "../base/serve-tasks.ts";
import { type CheckRequest, type CheckResult, checkStep } from "./check.ts";
import { Cpu } from "./cpu.ts";
import type { CpuRequest, CpuRun } from "./model/types.ts";
import { type CpuTiming, timeOnCpu, type TimingRequest } from "./timing.ts";

const cpu = new Cpu();

const TASKS = {
  run: (request: CpuRequest): CpuRun => cpu.run(request, reportProgress),
  check: (request: CheckRequest): CheckResult => checkStep(cpu, request, reportProgress),
  time: (request: TimingRequest): CpuTiming => timeOnCpu(cpu, request),
};

export type CpuTasks = typeof TASKS;

// A trap is an exception, and a million stack traces would take longer than the kernel.
Error.stackTraceLimit = 0;
serveTasks(TASKS);
