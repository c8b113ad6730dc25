// What the window asks about kernels while the user edits. None of it runs a kernel.
import { basename } from "node:path";
import { kernelSteps } from "../../../experiment/steps.ts";
import type { LocatedStep } from "../../../experiment/steps.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type {
  DeviceChoice,
  ExperimentDocument,
  KernelInfo,
  Listing,
  Suggestion,
} from "../../../protocol/run.ts";
import { within } from "../../base/errors.ts";
import { summarizeShader } from "../../device/shader-summary.ts";
import { watView } from "../../toolchain/build.ts";
import type { Job } from "../engine.ts";
import { nameFrom } from "../files/access.ts";
import { interfaceOf, type KernelInterface } from "../kernel-interface.ts";
import { openExperiment } from "../open-experiment.ts";
import type { OpenExperiment } from "../open-experiment.ts";
import { planBuffers } from "../run/buffer-plan.ts";
import { buildStep, prepareStep } from "../run/prepared-experiment.ts";
import { aboutStep } from "../run/prepared-step.ts";
import { describeShader } from "../run/step-shader.ts";
import { suggestStep } from "./suggest.ts";

export async function describeStep(
  job: Job,
  document: ExperimentDocument,
  index: number,
): Promise<KernelInfo> {
  const open = openExperiment(document, true);
  const step = await buildStep(job, open, stepAt(open, index));
  return aboutStep(open, step, ["kernel"], () =>
    job.during("compiling", step.label, () => interfaceOf(job, step.built, step.step.entry)),
  );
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
    let info = await describe(entry);
    if (info.undecided && entry === undefined) {
      // Toolchains export helpers of their own, whose names begin with an underscore.
      const likeliest = info.entries.find((name) => !name.startsWith("_")) ?? info.entries[0];
      info = await describe(likeliest);
    }
    if (info.undecided) throw new ScoriaError(info.undecided);
    return suggestStep(nameFrom(document.path, path), info, taken);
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
  const buffers = await job.during("loading", undefined, () => planBuffers(job, open));
  const { description, target } = await job.during("opening", undefined, () =>
    job.engine.devices.facts(choice, job.signal),
  );
  const context = {
    job,
    open,
    buffers,
    target,
    description,
    subgroupSize: description.subgroup.size,
    held: String,
  };
  const step = await prepareStep(context, built);
  const { wasm } = step;
  const ran = wasm && job.engine.kernels.lastRunOf(wasm.kernel);
  const { facts, diagnostics } = describeShader(step, ran && summarizeShader(ran));
  const { spirv = step.spirv, sourceMap } = ran ?? wasm?.kernel ?? {};
  const view = wasm && (await watView(built.built.bytes, job.signal));
  const request = { built: built.built, view, spirv, sourceMap };
  return { ...(await job.helper.call(job, "list", request)), shader: facts, diagnostics };
}

function stepAt({ experiment }: OpenExperiment, index: number): LocatedStep {
  const step = kernelSteps(experiment)[index];
  if (!step) throw new ScoriaError({ message: `there is no step ${index + 1}` });
  return step;
}
