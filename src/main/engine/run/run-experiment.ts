// This folder runs an experiment. It first prepares every step and buffer, so that bad input is
// refused before anything changes, and then dispatches the steps and checks their results.
import { countFrames } from "../../../experiment/steps.ts";
import { checkBufferSize } from "../../../protocol/device.ts";
import { snapshotName } from "../../../protocol/run.ts";
import type { RunOptions, RunReport } from "../../../protocol/run.ts";
import { summarizeShader } from "../../device/shader-summary.ts";
import type { Job } from "../engine.ts";
import type { OpenExperiment } from "../open-experiment.ts";
import { aboutBuffer } from "./buffer-plan.ts";
import { buildPipelines, execute, type Outcome } from "./execute.ts";
import { prepareExperiment } from "./prepared-experiment.ts";
import type { PreparedExperiment } from "./prepared-experiment.ts";
import { createFrom } from "./transfer.ts";
import { uploadBuffers } from "./upload.ts";

export interface RunRequest extends RunOptions {
  /** Leave the CPU's results and failed expectations on the device, for a window to compare with, and keep the shaders for its editor. */
  readonly snapshots?: boolean;
  /** Called when the run has been accepted, just before it replaces the last run's buffers. */
  readonly onAccepted?: () => void;
}

/** The user's run. Until the device has accepted every step, the buffers of the run before stay as they were. */
export async function runOpenExperiment(
  job: Job,
  open: OpenExperiment,
  request: RunRequest = {},
): Promise<RunReport> {
  const { workspace } = job.engine;
  const prepared = await prepareExperiment(job, open, { device: request.device });
  const { device, steps } = prepared;
  for (const { name, byteLength } of prepared.buffers.values())
    await aboutBuffer(open, name, async () => checkBufferSize(prepared.description, name, byteLength));
  await buildPipelines(prepared);
  request.onAccepted?.();
  await moveHome(prepared);

  const { pausedAt = Infinity } = workspace;
  const resumes = request.resume && pausedAt < countFrames(open.experiment) && workspace.holds(prepared);
  workspace.pausedAt = undefined;
  if (!resumes) await workspace.reset(prepared, (names) => uploadBuffers(prepared, names));
  await workspace.beginRun(prepared);

  const { cpuBuffers, shaders, ...report } = await execute(prepared, {
    ...request,
    hasPipelines: true,
    firstFrame: resumes ? pausedAt : 0,
    onCompare: (moment) => workspace.takeSnapshots(device, moment, steps[request.compareStep!]!.writes),
  });
  workspace.pausedAt = report.frame < report.frameCount ? report.frame : undefined;

  if (request.snapshots) {
    await noteShaders(prepared, shaders);
    for (const [name, bytes] of cpuBuffers ?? []) await createFrom(device, snapshotName("cpu", name), bytes);
    for (const { buffer } of report.expectations.filter(({ ok }) => !ok)) {
      await device.loadBuffer({
        name: snapshotName("expected", buffer),
        source: prepared.buffers.get(buffer)!.expected!,
      });
    }
  }
  return { ...report, buffers: await workspace.summarize(device) };
}

/** Fetches each revised shader once, so that a listing never has to wait for the device. */
async function noteShaders({ job, device }: PreparedExperiment, shaders: Outcome["shaders"]): Promise<void> {
  const { kernels } = job.engine;
  for (const [{ wasm, dispatch }, { digest }] of shaders) {
    const { kernel } = wasm!;
    if (!kernel.source) continue;
    const known = kernels.lastRunOf(kernel) ?? kernel;
    const isKnown = summarizeShader(known).digest === digest;
    kernels.noteRun(kernel, isKnown ? known : await device.currentKernel({ ...dispatch(0), kernel }));
  }
}

/** Pinned snapshots follow the user to another device, so that two devices can be compared. */
async function moveHome({ job, choice, device }: PreparedExperiment): Promise<void> {
  const { devices, workspace } = job.engine;
  if (devices.isHome(choice)) return;
  const old = job.device(devices.homeChoice);
  for (const { name, snapshots } of await workspace.summarize(old)) {
    const pinned = snapshotName("pinned", name);
    if (snapshots.includes("pinned")) await createFrom(device, pinned, await old.readBuffer(pinned));
  }
  devices.homeChoice = choice;
  workspace.moved();
}
