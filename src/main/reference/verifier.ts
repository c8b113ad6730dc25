// This folder runs a kernel's WebAssembly on Node's own engine, and compares the result with the device's. The compiler
// takes no part in that arithmetic, so a fault in it or in the driver shows as a difference. `instrument/` rewrites the
// module, `runtime/` runs it, and the files here compare the buffers and word the findings.
import type { Position } from "../../compiler/base/errors.ts";
import type { Diagnostic } from "../../protocol/diagnostic.ts";
import type { BufferComparison, Tolerance, VerifyReport } from "../../protocol/reference.ts";
import type { CheckRequest, CheckResult } from "./check.ts";
import { CpuClient } from "./client.ts";
import {
  describeMismatch,
  describePartialBarrier,
  describeRaces,
  describeTrapMismatch,
  type DeviceTrap,
  likelyCauses,
  lineKey,
  type Locate,
} from "./findings.ts";
import { describeMistakenSharing, describeUndefinedShuffle } from "./warnings.ts";

/** The report counts every race, but lists only this many. */
const MOST_LISTED_RACES = 20;

export interface VerifierOptions {
  readonly races?: boolean;
  /** The experiment's tolerance, for buffers that have none of their own. */
  readonly tolerance?: Tolerance;
  readonly signal?: AbortSignal;
}

/** One run of one step, as it went on the device. */
export interface DeviceExecution extends Pick<CheckRequest, "kernel" | "buffers"> {
  readonly step: number;
  readonly iteration: number;
  readonly traps: readonly DeviceTrap[];
  readonly locate: Locate;
  readonly onProgress?: (fraction: number) => void;
}

/**
 * Checks an experiment's executions one by one. The CPU starts each from the device's buffers, so rounding
 * does not pile up over a simulation, and a difference is found in the step that made it.
 */
export class Verifier {
  readonly diagnostics: Diagnostic[] = [];
  private readonly cpu = new CpuClient();
  private readonly buffers = new Map<string, BufferComparison>();
  private readonly skippedSteps = new Set<number>();
  /** By step: whether any of its runs wrote a buffer or trapped. */
  private readonly hadEffect = new Map<number, boolean>();
  /** The findings that have been reported, so that a loop or a repeated step does not report one again. */
  private readonly reported = new Set<string>();
  private readonly secondDevices = new Map<number, string>();
  private cpuExecutions = 0;
  private shaderExecutions = 0;
  private races = 0;
  private doubts = 0;
  private cpuNs = 0;

  constructor(private readonly options: VerifierOptions = {}) {}

  get failed(): boolean {
    return this.diagnostics.some(({ severity = "error" }) => severity === "error");
  }

  /** The steps that were checked, and neither wrote a buffer nor trapped in any run. */
  get idleSteps(): number[] {
    return [...this.hadEffect].flatMap(([step, hadEffect]) => (hadEffect ? [] : step));
  }

  /** Returns the CPU's version of each buffer that was compared. */
  async check(execution: DeviceExecution): Promise<Record<string, Uint8Array>> {
    const { step, iteration, kernel, buffers, traps, locate, onProgress } = execution;
    const { races = false, tolerance, signal } = this.options;
    const { run, comparisons } = await this.cpu.check(
      { kernel, buffers, tolerance, races, iteration },
      { signal, onProgress },
    );
    this.cpuExecutions++;
    this.cpuNs += run.timeNs;
    if (!this.hadEffect.get(step)) this.hadEffect.set(step, run.wroteBuffer || run.traps.length > 0);

    const oncePerLine = <Found extends { readonly position: Position }>(
      found: readonly Found[],
      describe: (each: Found, locate: Locate) => Diagnostic,
    ): Diagnostic[] =>
      found.flatMap((each) => {
        const finding = describe(each, locate);
        const key = [step, lineKey(each.position, locate), finding.help].join();
        if (this.reported.has(key)) return [];
        this.reported.add(key);
        return finding;
      });
    const conflicts = [
      ...oncePerLine(run.partialBarriers, (each) =>
        describePartialBarrier(each, locate, { step, iteration }),
      ),
      ...describeRaces(run.races, locate, { step, iteration }),
    ];
    this.races += conflicts.length;
    const doubts = [
      ...oncePerLine(run.undefinedShuffles, describeUndefinedShuffle),
      ...oncePerLine(run.mistakenSharing, describeMistakenSharing),
    ];
    this.doubts += doubts.length;

    const findings = [
      ...conflicts.slice(0, MOST_LISTED_RACES),
      ...doubts,
      ...describeTrapMismatch(traps, run.traps, kernel.options.checks ?? true, locate),
    ];
    for (const [buffer, comparison] of comparisons) {
      const located = { ...comparison, buffer, step, iteration };
      this.keep(located);
      if (!comparison.ok)
        findings.push(describeMismatch(located, likelyCauses(run, located, kernel.options.floats, races)));
    }
    this.diagnostics.push(...findings.map((finding) => ({ ...finding, step })));
    const changed = new Map(Object.entries(run.buffers));
    return Object.fromEntries(
      comparisons.map(([name]) => [name, changed.get(name) ?? buffers[name]!.before]),
    );
  }

  /** Takes in one execution of a shader, which was compared with a second device. `causes` would explain a difference. */
  addShader(
    { step, iteration, device }: Required<Pick<BufferComparison, "step" | "iteration" | "device">>,
    comparisons: CheckResult["comparisons"],
    causes: readonly string[],
  ): void {
    this.shaderExecutions++;
    if (this.options.races && !this.secondDevices.has(step)) {
      const message = `step ${step + 1} is a shader, so it was not searched for races`;
      this.diagnostics.push({ severity: "warning", step, message });
    }
    this.secondDevices.set(step, device);
    for (const [buffer, comparison] of comparisons) {
      const located = { ...comparison, buffer, step, iteration, device };
      this.keep(located);
      if (!comparison.ok) this.diagnostics.push({ ...describeMismatch(located, causes), step });
    }
  }

  /** Notes a shader that no second device can run. */
  skip(step: number, reason: string, help: string): void {
    this.skippedSteps.add(step);
    const subject = `step ${step + 1} was not checked${this.secondDevices.has(step) ? " in every run" : ""}`;
    this.diagnostics.push({ severity: "warning", step, message: `${subject}: ${reason}`, help });
  }

  hasSkipped(step: number): boolean {
    return this.skippedSteps.has(step);
  }

  report(): VerifyReport {
    const buffers = [...this.buffers.values()];
    return {
      ok: !this.failed,
      identical: buffers.length > 0 && buffers.every(({ differing, inexact }) => differing + inexact === 0),
      executions: this.cpuExecutions + this.shaderExecutions,
      cpuExecutions: this.cpuExecutions,
      secondDevices: Array.from(this.secondDevices, ([step, device]) => ({ step, device })),
      skippedSteps: [...this.skippedSteps],
      buffers,
      races: this.options.races && this.cpuExecutions > 0 ? this.races : undefined,
      doubts: this.doubts,
      cpuNs: this.cpuNs,
    };
  }

  dispose(): Promise<void> {
    return this.cpu.dispose();
  }

  private keep(comparison: BufferComparison): void {
    const { buffer } = comparison;
    if (isWorse(comparison, this.buffers.get(buffer))) this.buffers.set(buffer, comparison);
  }
}

function isWorse(next: BufferComparison, kept: BufferComparison | undefined): boolean {
  if (!kept) return true;
  const error = ({ worst }: BufferComparison): number => (worst ? (worst.absolute ?? Infinity) : -1);
  return kept.ok && (!next.ok || error(next) > error(kept));
}
