import type { Target } from "../../compiler/base/target.ts";
import { gaveUp, mergeReports, NOTHING_REPORTED, type KernelReport } from "../../compiler/host/report.ts";
import type { Context } from "../../native/context.ts";
import { addSpans } from "../../native/timestamps.ts";
import type { Command, Dispatch, ShaderSummary, SubmitResult } from "../../protocol/device-api.ts";
import type { ProfileSampler } from "./adaptation.ts";
import { attemptInRounds, attemptList, type Attempt } from "./attempt.ts";
import { Backup } from "./backup.ts";
import { bufferUsesOf, findLaunchNeeds, type Resources } from "./bindings.ts";
import { contentsOf, surveyCommands, type PlainCommand } from "./command-list.ts";
import type { HeldBuffers } from "./held-buffers.ts";
import { planLaunches, type PlannedLaunch } from "./launches.ts";
import { requireNeeds } from "./needs.ts";
import type { Programs } from "./programs.ts";
import { summarizeShader } from "./shader-summary.ts";
import type { WorkBuffers } from "./work-buffers.ts";

/**
 * Runs command lists. A list usually goes to the device whole. If one of its kernels gives up, the list is undone and
 * run a dispatch at a time, so that the kernel can be profiled on its real input and tried again with another shader.
 */
export class Runner {
  private readonly reportAlignment: number;

  constructor(
    private readonly context: Context,
    private readonly target: Target,
    private readonly buffers: HeldBuffers,
    private readonly programs: Programs,
    private readonly work: WorkBuffers,
    private readonly samplerFor: (dispatch: Dispatch) => ProfileSampler,
    /** Hears, between submissions, what fraction of a list's dispatches has run. */
    private readonly onProgress: (fraction: number) => void,
  ) {
    this.reportAlignment = context.device.limit("minStorageBufferOffsetAlignment");
  }

  submit(commands: readonly Command[]): Pick<SubmitResult, keyof Attempt | "revisions"> {
    const { programs } = this;
    const { dispatches } = surveyCommands(commands);
    try {
      const goesWhole = [...dispatches].every((dispatch) => {
        const adaptation = programs.adaptationOf(dispatch);
        return !adaptation?.pauses && !adaptation?.kernel.wantsProfile;
      });
      const whole = goesWhole ? this.attempt(commands, this.onProgress) : undefined;
      const result = whole && !whole.isUndone ? whole : this.stepThrough(commands, [...dispatches]);
      const { spansNs, wallNs, reports } = result;
      return {
        spansNs,
        wallNs,
        reports,
        revisions: Array.from(dispatches, (dispatch) => this.revisionOf(dispatch)),
      };
    } finally {
      programs.trim();
      this.work.trim();
      this.buffers.trimMirrors();
    }
  }

  private revisionOf(dispatch: Dispatch): ShaderSummary | undefined {
    const adaptation = this.programs.adaptationOf(dispatch);
    return adaptation?.isRevised ? summarizeShader(adaptation.kernel) : undefined;
  }

  private stepThrough(commands: readonly Command[], dispatches: readonly Dispatch[]): Attempt {
    const reports = new Array<KernelReport | undefined>(dispatches.length).fill(undefined);
    const spansNs: (number | undefined)[] = [];
    const runs = commands
      .flatMap(contentsOf)
      .reduce((sum, each) => sum + (each.kind === "dispatch" ? (each.repeat ?? 1) : 0), 0);
    let [wallNs, doneRuns] = [0, 0];
    for (const command of commands) {
      let spanNs: number | undefined = 0;
      for (const plain of contentsOf(command)) {
        const isAdaptive = plain.kind === "dispatch" && this.programs.adaptationOf(plain.dispatch);
        for (let left = isAdaptive ? (plain.repeat ?? 1) : 1; left > 0; left--) {
          const share = isAdaptive ? 1 : plain.kind === "dispatch" ? (plain.repeat ?? 1) : 0;
          const attempt = this.settle(isAdaptive ? { ...plain, repeat: 1 } : plain, (fraction) =>
            this.onProgress((doneRuns + fraction * share) / runs),
          );
          doneRuns += share;
          const [report] = attempt.reports;
          wallNs += attempt.wallNs;
          spanNs = addSpans(spanNs, attempt.spansNs[0]);
          if (!report || plain.kind !== "dispatch") continue;
          const owner = dispatches.findIndex((each) => sharesReport(each, plain.dispatch));
          reports[owner] = mergeReports(reports[owner] ?? NOTHING_REPORTED, report);
        }
      }
      if (command.kind === "span") spansNs.push(spanNs);
    }
    return { spansNs, wallNs, reports };
  }

  /** Runs one command until it succeeds, or nothing is left to try. */
  private settle(command: PlainCommand, onProgress: (fraction: number) => void): Attempt {
    const adaptation = command.kind === "dispatch" ? this.programs.adaptationOf(command.dispatch) : undefined;
    const sample: ProfileSampler = (request) =>
      command.kind === "dispatch" ? this.samplerFor(command.dispatch)(request) : undefined;
    if (adaptation?.kernel.wantsProfile) adaptation.takeFirstProfile(sample);
    for (;;) {
      const attempt = this.attempt([{ kind: "span", commands: [command] }], onProgress);
      if (!attempt.isUndone || !adaptation!.recover(attempt.reports[0]!, sample)) return attempt;
    }
  }

  /** If a kernel gives up that has more to try, the buffers are restored. */
  private attempt(
    commands: readonly Command[],
    onProgress: (fraction: number) => void,
  ): Attempt & { readonly isUndone: boolean } {
    const { context, buffers, programs } = this;
    const { dispatches, written } = surveyCommands(commands);
    const launches = planLaunches(dispatches, programs, this.target, this.reportAlignment);
    for (const { dispatch } of launches) {
      requireNeeds(context.device, findLaunchNeeds(context.device, dispatch, buffers));
      for (const { buffer, writes } of bufferUsesOf(dispatch)) if (writes) written.add(buffer);
    }
    const changed = Array.from(written, (name) => buffers.get(name));
    const resources = this.reserve(launches);
    const mayGiveUp = launches.map(({ requested }) => programs.adaptationOf(requested)?.mayGiveUp);
    const backup = mayGiveUp.includes(true) ? new Backup(context) : undefined;
    let isUndone = false;
    try {
      for (const held of backup ? changed : []) backup!.keep(held);
      const { dispatch, plan } = launches[0] ?? {};
      const attempt =
        dispatch && "kernel" in dispatch && plan!.stateBytes > 0
          ? attemptInRounds(context, launches[0]!, dispatch.kernel.layout, resources, onProgress)
          : attemptList(context, commands, launches, resources, onProgress);
      const undoes = attempt.reports.some((report, index) => mayGiveUp[index] && report && gaveUp(report));
      if (undoes) backup!.restore();
      isUndone = undoes;
      return { ...attempt, isUndone };
    } finally {
      if (!isUndone) for (const held of changed) held.isZero = false;
      for (const held of changed) held.revision++;
      backup?.destroy();
    }
  }

  private reserve(launches: readonly PlannedLaunch[]): Resources {
    const { buffers, work } = this;
    let [scratchBytes, stateBytes, reportBytes] = [0, 0, 0];
    for (const { plan, report } of launches) {
      scratchBytes = Math.max(scratchBytes, plan.scratchBytes);
      stateBytes = Math.max(stateBytes, plan.stateBytes);
      if (report) reportBytes = Math.max(reportBytes, report.offset + report.size);
    }
    const scratch = scratchBytes > 0 ? work.reserve("scratch", scratchBytes) : undefined;
    const state = stateBytes > 0 ? work.reserve("state", stateBytes) : undefined;
    const reports =
      reportBytes > 0
        ? { buffer: work.reserve("reports", reportBytes), offset: 0, size: reportBytes }
        : undefined;
    return { buffers, work, scratch, state, reports, samplers: this.context.samplers };
  }
}

function sharesReport(first: Dispatch, second: Dispatch): boolean {
  if (first === second) return true;
  if (!("kernel" in first && "kernel" in second) || first.reportKey === undefined) return false;
  return first.reportKey === second.reportKey && first.kernel.spirv === second.kernel.spirv;
}
