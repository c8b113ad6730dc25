import { join, resolve } from "node:path";
import { checkExperiment } from "../../experiment/parse.ts";
import { EXPERIMENT_SUFFIX } from "../../experiment/schema.ts";
import type { Experiment } from "../../experiment/schema.ts";
import type { DeviceDescription } from "../../protocol/device.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { BufferSummary, Progress, RunOptions, RunReport } from "../../protocol/run.ts";
import { Engine } from "../engine/engine.ts";
import type { Job } from "../engine/engine.ts";
import { readExperimentFile } from "../engine/files/experiment-file.ts";
import { openExperiment } from "../engine/open-experiment.ts";
import type { OpenExperiment } from "../engine/open-experiment.ts";
import { runOpenExperiment } from "../engine/run/run-experiment.ts";

export interface ExperimentOptions extends Pick<RunOptions, "device" | "verify" | "races"> {
  /** Where relative paths start: a file's own name, or those in an experiment given as an object. */
  readonly folder?: string;
  /** Ends the run within two seconds, even a hung one. It then rejects with the failure `cancelled`. */
  readonly signal?: AbortSignal;
  /** Ends the run as `signal` does, but with the failure `device`. The message names the stage that it ended. */
  readonly timeoutSeconds?: number;
  readonly onProgress?: (progress: Progress) => void;
}

export interface ResultBuffer extends Pick<BufferSummary, "type" | "length" | "shape"> {
  /** Little-endian. It has an `ArrayBuffer` to itself, so `new Float32Array(bytes.buffer)` reads it. */
  readonly bytes: Uint8Array;
}

export interface ExperimentResult extends Pick<
  RunReport,
  "ok" | "device" | "steps" | "diagnostics" | "traps" | "expectations" | "verify" | "prints" | "printsDropped"
> {
  readonly buffers: Readonly<Record<string, ResultBuffer>>;
}

/**
 * Runs an experiment, given as a path or as an object, and reads its buffers back. A trap or a failed check
 * makes `ok` false. An experiment that cannot run rejects with a `ScoriaError`.
 */
export function runExperiment(
  experiment: string | Experiment,
  options: ExperimentOptions = {},
): Promise<ExperimentResult> {
  const { folder = ".", device, verify, races } = options;
  return withNewEngine(options, async (job) => {
    const open =
      typeof experiment === "string"
        ? openExperiment(await readExperimentFile(job.engine.access, resolve(folder, experiment)))
        : openObject(experiment, resolve(folder));
    const report = await runOpenExperiment(job, open, { device, verify, races });
    const buffers: Record<string, ResultBuffer> = {};
    for (const { name, type, length, shape } of report.buffers) {
      buffers[name] = { type, length, shape, bytes: await job.device(device).readBuffer(name) };
    }
    const { ok, steps, diagnostics, traps, expectations, prints, printsDropped } = report;
    return {
      ok,
      device: report.device,
      steps,
      diagnostics,
      traps,
      expectations,
      verify: report.verify,
      prints,
      printsDropped,
      buffers,
    };
  });
}

/** The Vulkan devices, best first. */
export function listDevices(): Promise<DeviceDescription[]> {
  return withNewEngine({}, ({ engine, signal }) => engine.devices.list(signal));
}

async function withNewEngine<Result>(
  options: ExperimentOptions,
  work: (job: Job) => Promise<Result>,
): Promise<Result> {
  const engine = new Engine();
  try {
    return await engine.takeTurn(work, options);
  } finally {
    await engine.dispose();
  }
}

function openObject(value: unknown, folder: string): OpenExperiment {
  const { experiment, problems } = checkExperiment(value);
  if (!experiment || problems.length > 0)
    throw new ScoriaError(problems.map(({ message, help }) => ({ message, help })));
  return { experiment, path: join(folder, EXPERIMENT_SUFFIX), placeOf: () => ({}) };
}
