// This folder explains a measured time, with counts from the CPU run, first-run costs and the device's peak rates.
import { countElements } from "../../../experiment/data/element-type.ts";
import type { StepProfile } from "../../../protocol/profile.ts";
import { toScoriaError } from "../../base/errors.ts";
import type { PreparedStep } from "../../engine/run/prepared-step.ts";
import { CpuClient } from "../../reference/client.ts";
import type { CpuTiming } from "../../reference/timing.ts";
import type { Trial } from "../measure/trial.ts";
import { countLines } from "./line-counts.ts";

export type CpuFindings = Pick<StepProfile, "work" | "cpuNs" | "cpuCoverage"> & { readonly note?: string };

/** Shared by the steps. A run that would take longer is cut short, and its figures are scaled up. */
const MOST_SECONDS = 5;
/** The share of that time for the timed run. The counting run is slower, and gets the rest. */
const TIMING_SHARE = 0.3;
const [PATIENCE_MS, PATIENCE_FACTOR] = [30_000, 10];

/** Times and counts each step's first run on the CPU, from the inputs that the device has at that point. */
export async function runOnCpu(trial: Trial, seconds: number = MOST_SECONDS): Promise<CpuFindings[]> {
  const { job, steps, device } = trial.prepared;
  const stepMs = (1000 * Math.min(seconds, MOST_SECONDS)) / steps.length;
  const findings: CpuFindings[] = [];
  const cpu = new CpuClient();
  try {
    await trial.rewind();
    for (const { step: index, commands } of trial.stretches()) {
      const step = steps[index]!;
      findings[index] ??= await runStep(trial, cpu, step, stepMs).catch((error: unknown) => {
        job.signal.throwIfAborted();
        return {
          note: `${step.label} could not be counted: ${toScoriaError(error).diagnostics[0]?.message}.`,
        };
      });
      if (findings.length === steps.length) break;
      await device.submit(commands);
    }
    return findings;
  } finally {
    await cpu.dispose();
  }
}

async function runStep(
  { prepared }: Trial,
  cpu: CpuClient,
  step: PreparedStep,
  budgetMs: number,
): Promise<CpuFindings> {
  const { job, steps, device, held } = prepared;
  const kernel = step.wasm?.reference(0);
  if (!kernel)
    return { note: `${step.label} is not WebAssembly, so it cannot be counted or run on the CPU.` };
  job.progress({
    stage: "profile",
    label: `counting ${step.label} on the CPU`,
    fraction: step.index / steps.length,
  });
  const buffers: Record<string, Uint8Array> = {};
  for (const name of Object.keys(kernel.options.launch?.buffers ?? {}))
    buffers[name] = await device.readBuffer(held(name));

  const { signal } = job;
  const counted = await cpu.run(
    { kernel, buffers, mode: "count", budgetMs: (1 - TIMING_SHARE) * budgetMs },
    { signal },
  );
  const counts = counted.counts!;
  const coverage = counted.invocations / countElements(step.threads);
  const whole = (count: number): number => Math.round(count / coverage);

  // With stale memory a loop might never end. The counted run shows how long a workgroup can fairly take.
  const patience = AbortSignal.timeout(Math.ceil(PATIENCE_MS + (PATIENCE_FACTOR * counted.timeNs) / 1e6));
  const timed = await cpu
    .time(
      { kernel, buffers, budgetMs: TIMING_SHARE * budgetMs },
      { signal: AbortSignal.any([signal, patience]) },
    )
    .catch((error: unknown): CpuTiming => {
      signal.throwIfAborted();
      const cause = patience.aborted ? "it did not finish" : toScoriaError(error).diagnostics[0]?.message;
      return { obstacle: `could not run as a plain loop: ${cause}` };
    });
  const cpuCoverage = "obstacle" in timed ? 0 : timed.invocations / countElements(step.threads);
  return {
    ...("obstacle" in timed
      ? { note: `${step.label} has no time on the CPU to compare with, because it ${timed.obstacle}.` }
      : { cpuNs: Math.round(timed.timeNs / cpuCoverage), cpuCoverage }),
    work: {
      floatOperations: whole(counts.floatOperations),
      integerOperations: whole(counts.integerOperations),
      bytesRead: whole(counts.bytesRead),
      bytesWritten: whole(counts.bytesWritten),
      coverage,
      lines: countLines(step.built, counts).map((line) => ({ ...line, count: whole(line.count) })),
    },
  };
}
