import type { Target } from "../../compiler/base/target.ts";
import { largestScratchQuota, planDispatches, type DispatchPlan } from "../../compiler/host/dispatch-plan.ts";
import { readReport } from "../../compiler/host/report.ts";
import { alignUp, type Range } from "../../native/memory/range.ts";
import type { Dispatch } from "../../protocol/device-api.ts";
import { DeviceError } from "../../protocol/device.ts";
import type { Program, Programs } from "./programs.ts";

/** One distinct dispatch of a command list. */
export interface Job {
  /** As the list has it. */
  readonly requested: Dispatch;
  /** The same, or with the kernel's fallback. */
  readonly dispatch: Dispatch;
  readonly program: Program;
  readonly plan: DispatchPlan;
  /** Where its report is among the list's. Of the jobs that share one, the first owns it. */
  readonly report: (Range & { readonly isOwn: boolean }) | undefined;
}

const QUOTA_GROWTH = 4;
const NO_BYTES = new Uint8Array();

function planLaunch(dispatch: Dispatch, target: Target, scratchQuota: number): DispatchPlan {
  if ("kernel" in dispatch)
    return planDispatches(dispatch.kernel.layout, target, { scalars: dispatch.args ?? [], scratchQuota });
  const { groups, pushConstants = NO_BYTES } = dispatch;
  if (!groups.every((count) => Number.isInteger(count) && count >= 0)) {
    throw new DeviceError("request", `a dispatch cannot have ${groups.join("×")} workgroups`);
  }
  return { scratchBytes: 0, dispatches: [{ groups, pushConstants }] };
}

/** Builds what pipelines are missing, and lays the reports out one after another. */
export function planJobs(
  dispatches: Iterable<Dispatch>,
  programs: Programs,
  target: Target,
  reportAlignment: number,
): Job[] {
  const jobs: Job[] = [];
  let sharedOffsets: Map<string, number> | undefined;
  let end = 0;
  for (const requested of dispatches) {
    const { dispatch, program } = programs.choose(requested);
    let report: Job["report"];
    const binding =
      "kernel" in dispatch
        ? dispatch.kernel.layout.bindings.find((each) => each.kind === "report")
        : dispatch.report;
    if (binding) {
      const reportKey = "kernel" in dispatch ? dispatch.reportKey : undefined;
      const key = reportKey === undefined ? undefined : `${program.pipeline.id} ${reportKey}`;
      const shared = key === undefined ? undefined : sharedOffsets?.get(key);
      report = {
        offset: shared ?? alignUp(end, reportAlignment),
        size: binding.byteLength,
        isOwn: shared === undefined,
      };
      if (key !== undefined) (sharedOffsets ??= new Map()).set(key, report.offset);
      end = Math.max(end, report.offset + report.size);
    }
    jobs.push({
      requested,
      dispatch,
      program,
      plan: planLaunch(dispatch, target, program.scratchQuota),
      report,
    });
  }
  return jobs;
}

function canGrow({ dispatch, program, plan }: Job, target: Target): boolean {
  return (
    plan.scratchBytes > 0 &&
    "kernel" in dispatch &&
    program.scratchQuota < largestScratchQuota(dispatch.kernel.layout, target)
  );
}

/** Whether there is more to try if the job gives up: a larger quota, or a fallback. */
export function canRetry(job: Job, target: Target): boolean {
  return canGrow(job, target) || ("kernel" in job.dispatch && job.dispatch.kernel.fallback !== undefined);
}

/** Moves each kernel that gave up on to what it can try next, and says whether there was one. */
export function prepareRetries(
  jobs: readonly Job[],
  reports: readonly (Uint32Array | undefined)[],
  target: Target,
): boolean {
  // Sets, because several jobs may have one program.
  const [growing, outgrown] = [new Set<Program>(), new Set<Program>()];
  for (const [index, job] of jobs.entries()) {
    if (!("kernel" in job.dispatch) || !canRetry(job, target)) continue;
    const { layout, fallback } = job.dispatch.kernel;
    const { scratchExhausted, betLost } = readReport(layout, reports[index]);
    if (!scratchExhausted && !betLost) continue;
    if (!betLost && canGrow(job, target)) growing.add(job.program);
    else if (fallback) outgrown.add(job.program);
  }
  for (const program of growing) program.scratchQuota *= QUOTA_GROWTH;
  for (const program of outgrown) program.isOutgrown = true;
  return growing.size + outgrown.size > 0;
}
