import { alignUp } from "../../common/align-up.ts";
import type { Target } from "../../compiler/base/target.ts";
import { planDispatches, type DispatchPlan } from "../../compiler/host/dispatch-plan.ts";
import type { DispatchCost } from "../../native/dispatch-cost.ts";
import type { Range } from "../../native/memory/range.ts";
import type { Pipeline } from "../../native/pipeline.ts";
import type { Dispatch } from "../../protocol/device-api.ts";
import { DeviceError } from "../../protocol/device.ts";
import type { Adaptation } from "./adaptation.ts";
import type { Programs } from "./programs.ts";

/** One distinct dispatch of a command list, ready to be recorded. */
export interface PlannedLaunch {
  /** As the list has it. */
  readonly requested: Dispatch;
  /** The same, or with the shader that now runs in its kernel's place. */
  readonly dispatch: Dispatch;
  readonly pipeline: Pipeline;
  readonly plan: DispatchPlan;
  readonly cost: DispatchCost;
  /** Where its report is among the list's. Of the launches that share one, the first owns it. */
  readonly report: (Range & { readonly isOwn: boolean }) | undefined;
}

const NO_BYTES = new Uint8Array();

function planLaunch(dispatch: Dispatch, target: Target, adaptation: Adaptation | undefined): DispatchPlan {
  if ("kernel" in dispatch) {
    const { scratchQuota, turnBudget } = adaptation ?? {};
    return planDispatches(dispatch.kernel.layout, target, {
      scalars: dispatch.args ?? [],
      scratchQuota,
      turnBudget,
    });
  }
  const { groups, pushConstants = NO_BYTES } = dispatch;
  if (!groups.every((count) => Number.isInteger(count) && count >= 0)) {
    throw new DeviceError("request", `a dispatch cannot have ${groups.join("×")} workgroups`);
  }
  return { scratchBytes: 0, stateBytes: 0, dispatches: [{ groups, pushConstants }] };
}

/** Builds what pipelines are missing, and lays the reports out one after another. */
export function planLaunches(
  dispatches: Iterable<Dispatch>,
  programs: Programs,
  target: Target,
  reportAlignment: number,
): PlannedLaunch[] {
  const launches: PlannedLaunch[] = [];
  let sharedOffsets: Map<string, number> | undefined;
  let end = 0;
  for (const requested of dispatches) {
    const dispatch = programs.current(requested);
    const pipeline = programs.pipelineOf(dispatch);
    let report: PlannedLaunch["report"];
    const binding =
      "kernel" in dispatch
        ? dispatch.kernel.layout.bindings.find((each) => each.kind === "report")
        : dispatch.report;
    if (binding) {
      const reportKey = "kernel" in dispatch ? dispatch.reportKey : undefined;
      const key = reportKey === undefined ? undefined : `${pipeline.id} ${reportKey}`;
      const shared = key === undefined ? undefined : sharedOffsets?.get(key);
      report = {
        offset: shared ?? alignUp(end, reportAlignment),
        size: binding.byteLength,
        isOwn: shared === undefined,
      };
      if (key !== undefined) (sharedOffsets ??= new Map()).set(key, report.offset);
      end = Math.max(end, report.offset + report.size);
    }
    const plan = planLaunch(dispatch, target, programs.adaptationOf(requested));
    const cost = programs.costOf(dispatch, pipeline);
    launches.push({ requested, dispatch, pipeline, plan, cost, report });
  }
  return launches;
}
