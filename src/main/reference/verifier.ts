import type { Diagnostic } from "../../protocol/diagnostic.ts";
import type { BufferComparison, Tolerance, VerifyReport } from "../../protocol/reference.ts";
import type { CheckRequest } from "./check.ts";
import { CpuClient } from "./client.ts";
import {
  describeMismatch,
  describePartialBarrier,
  describeRace,
  describeTrapMismatch,
  type DeviceTrap,
  likelyCauses,
  type Locate,
} from "./findings.ts";

export interface VerifierOptions {
  readonly races?: boolean;
  /** The experiment's. */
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
  private executions = 0;
  private races = 0;
  private cpuNs = 0;

  constructor(private readonly options: VerifierOptions = {}) {}

  get failed(): boolean {
    return this.diagnostics.some(({ severity = "error" }) => severity === "error");
  }

  /** Returns the CPU's version of each buffer that was compared. */
  async check(execution: DeviceExecution): Promise<Record<string, Uint8Array>> {
    const { step, iteration, kernel, buffers, traps, locate, onProgress } = execution;
    const { races = false, tolerance, signal } = this.options;
    const { run, comparisons } = await this.cpu.check(
      { kernel, buffers, tolerance, races },
      { signal, onProgress },
    );
    this.executions++;
    this.cpuNs += run.timeNs;
    this.races += run.races.length + run.partialBarriers.length;

    const findings = [
      ...run.partialBarriers.map((barrier) => describePartialBarrier(barrier, locate)),
      ...run.races.map((race) => describeRace(race, locate)),
      ...describeTrapMismatch(traps, run.traps, kernel.options.checks ?? true, locate),
    ];
    const causes = likelyCauses(run.traits, kernel.options.floats, races);
    for (const [buffer, comparison] of comparisons) {
      const located = { ...comparison, buffer, step, iteration };
      if (isWorse(located, this.buffers.get(buffer))) this.buffers.set(buffer, located);
      if (!comparison.ok) findings.push(describeMismatch(located, causes));
    }
    this.diagnostics.push(...findings.map((finding) => ({ ...finding, step })));
    const changed = new Map(Object.entries(run.buffers));
    return Object.fromEntries(
      comparisons.map(([name]) => [name, changed.get(name) ?? buffers[name]!.before]),
    );
  }

  /** Notes a step that has no WebAssembly. */
  skip(step: number): void {
    if (this.skippedSteps.has(step)) return;
    this.skippedSteps.add(step);
    const message = `step ${step + 1} is not WebAssembly, so it was not checked against the CPU`;
    this.diagnostics.push({ severity: "warning", step, message });
  }

  report(): VerifyReport {
    const buffers = [...this.buffers.values()];
    return {
      ok: !this.failed,
      identical: buffers.every(({ differing, inexact }) => differing + inexact === 0),
      executions: this.executions,
      skippedSteps: [...this.skippedSteps],
      buffers,
      races: this.options.races ? this.races : undefined,
      cpuNs: this.cpuNs,
    };
  }

  dispose(): Promise<void> {
    return this.cpu.dispose();
  }
}

function isWorse(next: BufferComparison, kept: BufferComparison | undefined): boolean {
  if (!kept) return true;
  const error = ({ worst }: BufferComparison): number => (worst ? (worst.absolute ?? Infinity) : -1);
  return kept.ok && (!next.ok || error(next) > error(kept));
}
