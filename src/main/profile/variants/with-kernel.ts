import { sizeLinkOf } from "../../../experiment/sizes.ts";
import { bufferUses, kernelSteps } from "../../../experiment/steps.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { languageOf } from "../../../protocol/source.ts";
import { within } from "../../base/errors.ts";
import type { Job } from "../../engine/engine.ts";
import { interfaceOf } from "../../engine/kernel-interface.ts";
import { scalarText } from "../../engine/kernels/scalars.ts";
import type { OpenExperiment } from "../../engine/open-experiment.ts";
import { buildStep } from "../../engine/run/prepared-experiment.ts";

/** The experiment with another kernel in one step, which is adapted so that GLSL can stand in for C. */
export async function withKernel(
  job: Job,
  open: OpenExperiment,
  index: number,
  kernel: string,
): Promise<OpenExperiment> {
  const experiment = structuredClone(open.experiment);
  const steps = kernelSteps(experiment);
  const located = steps[index];
  if (!located)
    throw new ScoriaError({ message: `there is no step ${index + 1}; the last is step ${steps.length}` });
  const { step } = located;
  step.kernel = kernel;
  if (languageOf(kernel) === "wasm") delete step.defines;

  const { built } = await buildStep(job, open, located);
  const { entries } = await within({ file: kernel }, () => interfaceOf(job, built));
  if (!entries.includes(step.entry ?? "")) delete step.entry;
  if (built.format === "spirv") delete step.coarsen;
  if (built.language === "spirv" && step.defines) {
    // The original's macros mean nothing to a binary, but its specialization constants carry over.
    const { reflection } = await job.engine.kernels.ask(job, "reflect", built, { entry: step.entry });
    const keys = reflection.specConstants.flatMap(({ id, name }) => [String(id), name]);
    step.defines = Object.fromEntries(Object.entries(step.defines).filter(([key]) => keys.includes(key)));
  }
  const { workgroup, bindings } = await within({ file: kernel }, () => interfaceOf(job, built, step.entry));
  if (workgroup) delete step.workgroup;
  const buffers = bufferUses(step).map(({ name }) => name);
  if (!step.bindings && bindings.length === buffers.length) {
    const slots = bindings
      .map(({ slot }) => slot)
      .sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
    step.bindings = Object.fromEntries(slots.map((slot, at) => [slot, buffers[at]!]));
    step.args = step.args?.filter(
      (argument) => (scalarText(argument, 0) ?? sizeLinkOf(argument)) !== undefined,
    );
    delete step.result;
  }
  return { ...open, experiment };
}
