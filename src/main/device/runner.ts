import { largestScratchQuota } from "../../compiler/host/dispatch-plan.ts";
import { readReport } from "../../compiler/host/report.ts";
import type { Target } from "../../compiler/target.ts";
import type { DeviceBuffer } from "../../native/buffer.ts";
import type { Context } from "../../native/context.ts";
import { alignUp } from "../../native/memory/range.ts";
import type { SingleOperation } from "../../native/operations.ts";
import type { Command, Dispatch, SubmitResult } from "../../protocol/device-api.ts";
import { findWritten, flatten, lowerCommands } from "./command-list.ts";
import type { HeldBuffers } from "./held-buffers.ts";
import { findLaunchNeeds, lowerJob, planJob, type Job, type Resources } from "./job.ts";
import { requireNeeds } from "./needs.ts";
import type { Program, Programs } from "./programs.ts";
import type { WorkBuffers } from "./work-buffers.ts";

const QUOTA_GROWTH = 4;

type Attempt = Omit<SubmitResult, "pipelineNs">;

/** Runs command lists. When a kernel runs out of scratch memory, it undoes the list and runs it with more. */
export class Runner {
  constructor(
    private readonly context: Context,
    private readonly target: Target,
    private readonly buffers: HeldBuffers,
    private readonly programs: Programs,
    private readonly work: WorkBuffers,
  ) {}

  submit(commands: readonly Command[]): SubmitResult {
    const builtBefore = this.programs.buildNs;
    const dispatches = new Set<Dispatch>();
    for (const command of flatten(commands))
      if (command.kind === "dispatch") dispatches.add(command.dispatch);
    const backups = new Map<DeviceBuffer, DeviceBuffer>();
    try {
      let jobs = this.plan(dispatches);
      if (jobs.some((job) => this.canGrow(job))) this.backUp(findWritten(commands), backups);
      for (;;) {
        const { spansNs, wallNs, reports } = this.attempt(commands, jobs);
        if (!this.growQuotas(jobs, reports))
          return { spansNs, wallNs, reports, pipelineNs: this.programs.buildNs - builtBefore };
        this.copyAll([...backups].map(([buffer, backup]) => [backup, buffer]));
        jobs = this.plan(dispatches);
      }
    } finally {
      for (const backup of backups.values()) this.context.destroyBuffer(backup);
      this.programs.trim();
      this.work.trim();
    }
  }

  private plan(dispatches: ReadonlySet<Dispatch>): Job[] {
    const { device } = this.context;
    const jobs: Job[] = [];
    const shared = new Map<string, number>();
    let reportBytes = 0;
    for (const dispatch of dispatches) {
      const program = this.programs.get(dispatch);
      requireNeeds(device, findLaunchNeeds(device, dispatch, this.buffers));
      const binding =
        "kernel" in dispatch
          ? dispatch.kernel.layout.bindings.find((each) => each.kind === "report")
          : undefined;
      let report: Job["report"];
      if (binding && "kernel" in dispatch) {
        const key = `${program.pipeline.id} ${dispatch.reportKey ?? `own ${jobs.length}`}`;
        const offset =
          shared.get(key) ?? alignUp(reportBytes, device.limit("minStorageBufferOffsetAlignment"));
        report = { offset, size: binding.byteLength, isOwn: !shared.has(key) };
        shared.set(key, offset);
        reportBytes = Math.max(reportBytes, offset + report.size);
      }
      jobs.push({ dispatch, program, plan: planJob(dispatch, this.target, program.scratchQuota), report });
    }
    return jobs;
  }

  private attempt(commands: readonly Command[], jobs: readonly Job[]): Attempt {
    const scratchBytes = jobs.reduce((most, { plan }) => Math.max(most, plan.scratchBytes), 0);
    const reportBytes = jobs.reduce(
      (most, { report }) => Math.max(most, report ? report.offset + report.size : 0),
      0,
    );
    const resources: Resources = {
      buffers: this.buffers,
      scratch: scratchBytes > 0 ? this.work.reserve("scratch", scratchBytes) : undefined,
      reports: reportBytes > 0 ? this.work.reserve("reports", reportBytes) : undefined,
      constants: (words) => this.work.constants(words),
    };
    const lowered = new Map<Dispatch, SingleOperation[]>();
    for (const job of jobs) lowered.set(job.dispatch, lowerJob(job, resources));
    const operations = lowerCommands(commands, this.buffers, (dispatch) => lowered.get(dispatch) ?? []);
    const { reports: buffer } = resources;
    if (buffer)
      operations.unshift({ kind: "fill", range: { buffer, offset: 0, size: reportBytes }, word: 0 });
    const { spansNs, wallNs } = this.context.executor.execute(operations);
    if (!buffer) return { spansNs, wallNs, reports: jobs.map(() => undefined) };
    const bytes = new Uint8Array(reportBytes);
    this.context.transfers.read(buffer, 0, bytes);
    return {
      spansNs,
      wallNs,
      reports: jobs.map(({ report }) =>
        report?.isOwn ? new Uint32Array(bytes.buffer, report.offset, report.size / 4) : undefined,
      ),
    };
  }

  private canGrow({ dispatch, program, plan }: Job): boolean {
    return (
      plan.scratchBytes > 0 &&
      "kernel" in dispatch &&
      program.scratchQuota < largestScratchQuota(dispatch.kernel.layout, this.target)
    );
  }

  /** Raises the quota of each kernel that ran out and can have more, and says whether there was one. */
  private growQuotas(jobs: readonly Job[], reports: Attempt["reports"]): boolean {
    const exhausted = new Set<Program>();
    jobs.forEach((job, index) => {
      const { dispatch, program } = job;
      if (
        this.canGrow(job) &&
        "kernel" in dispatch &&
        readReport(dispatch.kernel.layout, reports[index]).scratchExhausted
      )
        exhausted.add(program);
    });
    for (const program of exhausted) program.scratchQuota *= QUOTA_GROWTH;
    return exhausted.size > 0;
  }

  private backUp(names: Iterable<string>, backups: Map<DeviceBuffer, DeviceBuffer>): void {
    for (const name of names) {
      const { buffer, byteLength } = this.buffers.get(name);
      backups.set(
        buffer,
        this.context.createBuffer({
          name: `${name} (kept in case scratch memory runs out)`,
          byteLength,
          internal: true,
        }),
      );
    }
    this.copyAll([...backups]);
  }

  private copyAll(pairs: readonly (readonly [from: DeviceBuffer, to: DeviceBuffer])[]): void {
    this.context.executor.run(
      pairs.map(([from, to]) => ({ kind: "copy", from: from.whole, to: to.whole, size: from.size })),
    );
  }
}
