import { join } from "node:path";
import { EXPERIMENT_SUFFIX, EXPERIMENT_VERSION } from "../../experiment/schema.ts";
import type { BufferSpec, KernelStep } from "../../experiment/schema.ts";
import type { CheckArea, CheckResult } from "../../protocol/doctor.ts";
import { RESOURCES } from "../base/locations.ts";
import type { DeviceFacts } from "../engine/devices.ts";
import type { Job } from "../engine/engine.ts";
import { execute, type Outcome } from "../engine/run/execute.ts";
import { prepareExperiment, type PreparedExperiment } from "../engine/run/prepared-experiment.ts";
import { releaseBuffers, uploadBuffers } from "../engine/run/upload.ts";

export type Finding = Pick<CheckResult, "status" | "details">;

export interface Check {
  readonly area: CheckArea;
  readonly name: string;
  /** Why this device cannot run it. */
  obstacle?(facts: DeviceFacts): string | undefined;
  /** It runs on the engine's home device. Whatever it throws is a failure. */
  run(job: Job): Promise<Finding>;
}

/** An experiment of one step, whose kernel is in resources/doctor unless `text` gives it. */
export interface Sample {
  readonly buffers: Readonly<Record<string, BufferSpec>>;
  readonly step: KernelStep;
  readonly text?: string;
}

const FOLDER = join(RESOURCES, "doctor");

export function randomWords(length: number): BufferSpec {
  return { type: "u32", length, init: { random: [0, 2 ** 32], seed: 1 } };
}

export function failIfAny(faults: readonly string[]): Finding {
  return { status: faults.length > 0 ? "failed" : "passed", details: faults };
}

/** Compiles the sample as a run would, and lends it to `use` with its buffers on the device. */
export async function withSample<Result>(
  job: Job,
  { buffers, step, text }: Sample,
  use: (prepared: PreparedExperiment) => Promise<Result>,
): Promise<Result> {
  const prepared = await prepareExperiment(
    job,
    {
      experiment: { version: EXPERIMENT_VERSION, buffers, steps: [step] },
      path: join(FOLDER, EXPERIMENT_SUFFIX),
      unsaved: text === undefined ? undefined : { [join(FOLDER, step.kernel)]: text },
      placeOf: () => ({}),
    },
    { device: job.engine.devices.homeChoice },
  );
  try {
    await uploadBuffers(prepared);
    return await use(prepared);
  } finally {
    await releaseBuffers(prepared);
  }
}

export function verifySample(job: Job, sample: Sample): Promise<Outcome> {
  return withSample(job, sample, (prepared) => execute(prepared, { verify: true }));
}

export function errorsOf({ diagnostics }: Pick<Outcome, "diagnostics">): string[] {
  return diagnostics
    .filter(({ severity = "error" }) => severity === "error")
    .flatMap(({ message, details = [] }) => [message, ...details.slice(0, 2)]);
}
