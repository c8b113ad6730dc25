// What the window asks about kernels while the user edits. None of it runs a kernel.
import { basename } from "node:path";
import { findInconsistencies } from "../../../experiment/consistency.ts";
import { sizeStep } from "../../../experiment/sizes.ts";
import { kernelSteps } from "../../../experiment/steps.ts";
import type { LocatedStep } from "../../../experiment/steps.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Parameter } from "../../../protocol/match-parameters.ts";
import type {
  DeviceChoice,
  ExperimentDocument,
  Fitting,
  KernelInfo,
  Listing,
  Suggestion,
} from "../../../protocol/run.ts";
import { toScoriaError, within } from "../../base/errors.ts";
import { summarizeShader } from "../../device/shader-summary.ts";
import { watView } from "../../toolchain/build.ts";
import type { Job } from "../engine.ts";
import { nameFrom } from "../files/access.ts";
import { interfaceOf, type KernelInterface } from "../kernel-interface.ts";
import { openExperiment } from "../open-experiment.ts";
import type { OpenExperiment } from "../open-experiment.ts";
import type { BufferPlan } from "../planned-buffer.ts";
import { planBuffers } from "../run/buffer-plan.ts";
import { buildStep, createStepContext, prepareStep } from "../run/prepared-experiment.ts";
import { aboutStep } from "../run/prepared-step.ts";
import { describeShader } from "../run/step-shader.ts";
import { warnOfTypes } from "../run/type-check.ts";
import { StepFitter } from "./fit.ts";
import { suggestStep } from "./suggest.ts";

export async function describeStep(
  job: Job,
  document: ExperimentDocument,
  index: number,
): Promise<KernelInfo> {
  const open = openExperiment(document, true);
  const step = await buildStep(job, open, stepAt(open, index));
  const info = await aboutStep(open, step, ["kernel"], () =>
    job.during("compiling", step.label, () => interfaceOf(job, step.built, step.step.entry)),
  );
  const buffers = await tryPlan(job, open);
  if (!buffers || info.undecided) return info;
  const { threads } = sizeStep(step.step, (name) => buffers.get(name)!.shape);
  const warnings = [...info.warnings, ...(await warnOfTypes({ job, open, buffers }, step))];
  return { ...info, warnings, lacksAxes: "of" in step.step.threads && threads.length < info.dimensions };
}

/** Undefined if a buffer has an error. A run reports that, and a kernel can be described without it. */
function tryPlan(job: Job, open: OpenExperiment): Promise<BufferPlan | undefined> {
  if (findInconsistencies(open.experiment).next().done !== true) return Promise.resolve(undefined);
  return job
    .during("loading", undefined, () => planBuffers(job, open))
    .catch((error: unknown) =>
      toScoriaError(error).failure === "input" ? undefined : Promise.reject(error),
    );
}

export async function fitStep(
  job: Job,
  document: ExperimentDocument,
  index: number,
  before?: readonly Parameter[],
): Promise<Fitting> {
  const open = openExperiment(document, true);
  const located = stepAt(open, index);
  const describe = async (entry: string | undefined): Promise<KernelInterface> => {
    const { built, label } = await buildStep(job, open, { ...located, step: { ...located.step, entry } });
    return job.during("compiling", label, () => interfaceOf(job, built, entry));
  };
  const { entry } = located.step;
  // The function that the step names may be gone.
  const named = entry === undefined ? undefined : await describe(entry).catch(() => undefined);
  const info = await aboutStep(open, located, ["kernel"], () =>
    named && !named.undecided ? named : describeLikeliest(describe),
  );
  return new StepFitter(
    open.experiment,
    located,
    info,
    (await tryPlan(job, open)) ?? new Map(),
    before,
  ).fit();
}

async function describeLikeliest(
  describe: (entry: string | undefined) => Promise<KernelInterface>,
  entry?: string,
): Promise<KernelInterface> {
  let info = await describe(entry);
  if (info.undecided && entry === undefined) {
    // Toolchains export helpers of their own, whose names begin with an underscore.
    info = await describe(info.entries.find((name) => !name.startsWith("_")) ?? info.entries[0]);
  }
  if (info.undecided) throw new ScoriaError(info.undecided);
  return info;
}

/** A step for the kernel at `path`, in an experiment at `document` that already has the buffers `taken`. */
export async function suggestFor(
  job: Job,
  document: Omit<ExperimentDocument, "text">,
  taken: readonly string[],
  path: string,
  entry?: string,
): Promise<Suggestion> {
  return within({ file: path }, async () => {
    const describe = async (name: string | undefined): Promise<KernelInterface> => {
      const request = { signal: job.signal, path, text: document.unsaved?.[path], entry: name };
      const built = await job.during("building", basename(path), () => job.engine.kernels.build(request));
      return interfaceOf(job, built, name);
    };
    return suggestStep(nameFrom(document.path, path), await describeLikeliest(describe, entry), taken);
  });
}

export async function listStep(
  job: Job,
  document: ExperimentDocument,
  index: number,
  choice?: DeviceChoice,
): Promise<Listing> {
  const open = openExperiment(document);
  const built = await buildStep(job, open, stepAt(open, index));
  const context = await createStepContext(job, open, () => job.engine.devices.facts(choice, job.signal));
  const step = await prepareStep(context, built);
  const { wasm } = step;
  const ran = wasm && job.engine.kernels.lastRunOf(wasm.kernel);
  const { facts, diagnostics } = describeShader(step, ran && summarizeShader(ran));
  const { spirv = step.spirv, sourceMap } = ran ?? wasm?.kernel ?? {};
  const view = wasm && (await watView(built.built.bytes, job.signal));
  const request = { built: built.built, view, spirv, sourceMap };
  return { ...(await job.helper.call(job, "list", request)), shader: facts, diagnostics };
}

export function stepAt({ experiment }: OpenExperiment, index: number): LocatedStep {
  const step = kernelSteps(experiment)[index];
  if (!step) throw new ScoriaError({ message: `there is no step ${index + 1}` });
  return step;
}
