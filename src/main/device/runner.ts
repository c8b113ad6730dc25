import type { Target } from "../../compiler/base/target.ts";
import type { Context } from "../../native/context.ts";
import type { SingleOperation } from "../../native/operations.ts";
import type { Command, Dispatch, SubmitResult } from "../../protocol/device-api.ts";
import { Backup } from "./backup.ts";
import { findLaunchNeeds, lowerJob, type Resources } from "./bindings.ts";
import { lowerCommands, surveyCommands } from "./command-list.ts";
import type { HeldBuffers } from "./held-buffers.ts";
import { canRetry, planJobs, prepareRetries, type Job } from "./jobs.ts";
import { requireNeeds } from "./needs.ts";
import type { Programs } from "./programs.ts";
import type { WorkBuffers } from "./work-buffers.ts";

/** Runs command lists. When a kernel runs out of scratch memory, it undoes the list and runs it with more. */
export class Runner {
  private readonly reportAlignment: number;

  constructor(
    private readonly context: Context,
    private readonly target: Target,
    private readonly buffers: HeldBuffers,
    private readonly programs: Programs,
    private readonly work: WorkBuffers,
  ) {
    this.reportAlignment = context.device.limit("minStorageBufferOffsetAlignment");
  }

  submit(commands: readonly Command[]): SubmitResult {
    const { context, target, buffers, programs } = this;
    const builtBefore = programs.buildNs;
    const { dispatches, written } = surveyCommands(commands);
    const changed = Array.from(written, (name) => buffers.get(name));
    let backup: Backup | undefined;
    try {
      for (;;) {
        const jobs = planJobs(dispatches, programs, target, this.reportAlignment);
        for (const { dispatch } of jobs)
          requireNeeds(context.device, findLaunchNeeds(context.device, dispatch, buffers));
        const resources = this.reserve(jobs);
        if (!backup && jobs.some((job) => canRetry(job, target))) {
          backup = new Backup(context);
          for (const held of changed) backup.keep(held);
        }
        const result = this.attempt(commands, jobs, resources, programs.buildNs - builtBefore);
        if (!backup || !prepareRetries(jobs, result.reports, target)) return result;
        backup.restore();
      }
    } finally {
      for (const held of changed) held.isZero = false;
      backup?.destroy();
      programs.trim();
      this.work.trim();
    }
  }

  private reserve(jobs: readonly Job[]): Resources {
    const { buffers, work } = this;
    let [scratchBytes, reportBytes] = [0, 0];
    for (const { plan, report } of jobs) {
      scratchBytes = Math.max(scratchBytes, plan.scratchBytes);
      if (report) reportBytes = Math.max(reportBytes, report.offset + report.size);
    }
    const scratch = scratchBytes > 0 ? work.reserve("scratch", scratchBytes) : undefined;
    const reports =
      reportBytes > 0
        ? { buffer: work.reserve("reports", reportBytes), offset: 0, size: reportBytes }
        : undefined;
    return { buffers, work, scratch, reports };
  }

  private attempt(
    commands: readonly Command[],
    jobs: readonly Job[],
    resources: Resources,
    pipelineNs: number,
  ): SubmitResult {
    const { buffers, reports } = resources;
    const lowered = new Map<Dispatch, SingleOperation[]>();
    for (const job of jobs) lowered.set(job.requested, lowerJob(job, resources));
    const operations = lowerCommands(commands, buffers, lowered);
    if (reports) operations.unshift({ kind: "fill", range: reports, word: 0 });
    const { spansNs, wallNs } = this.context.executor.execute(operations);

    const bytes = reports && new Uint8Array(reports.size);
    if (reports && bytes) this.context.transfers.read(reports.buffer, 0, bytes);
    const words = jobs.map(({ report }) =>
      bytes && report?.isOwn ? new Uint32Array(bytes.buffer, report.offset, report.size / 4) : undefined,
    );
    return { spansNs, wallNs, pipelineNs, reports: words };
  }
}
