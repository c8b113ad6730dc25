import { boundVariables, kernelSteps, stepLabel } from "../../../experiment/steps.ts";
import type { LocatedStep } from "../../../experiment/steps.ts";
import type { DeviceChoice } from "../../../protocol/run.ts";
import { SHADER_TARGETS } from "../../../protocol/source.ts";
import type { BuildRequest } from "../../toolchain/base/types.ts";
import type { DeviceCalls, DeviceFacts } from "../devices.ts";
import type { Job } from "../engine.ts";
import { resolveFrom } from "../files/access.ts";
import { parameterNamesOf } from "../kernel-interface.ts";
import type { OpenExperiment } from "../open-experiment.ts";
import { planBuffers } from "./buffer-plan.ts";
import { aboutStep } from "./prepared-step.ts";
import type { BuiltStep, PreparedStep, StepContext } from "./prepared-step.ts";
import { warnOfChannels, warnOfUnreadAxes, withSizes } from "./sized-step.ts";
import { Timeline } from "./timeline.ts";
import { warnOfTypes } from "./type-check.ts";
import { prepareWasmStep } from "./wasm-step.ts";

/** An experiment compiled for one device. It owns nothing there until `uploadBuffers`, and lasts as long as its job. */
export interface PreparedExperiment extends StepContext {
  readonly choice?: DeviceChoice;
  readonly device: DeviceCalls;
  readonly steps: readonly PreparedStep[];
  readonly timeline: Timeline;
}

export interface PrepareOptions extends Pick<StepContext, "passes">, Pick<BuildRequest, "isCold"> {
  readonly device?: DeviceChoice;
  /** Keeps its buffers apart from those of any other experiment on the device, the user's among them. */
  readonly scope?: string;
}

export async function prepareExperiment(
  job: Job,
  open: OpenExperiment,
  { device: choice, scope, passes, isCold }: PrepareOptions = {},
): Promise<PreparedExperiment> {
  const timeline = new Timeline(job);
  const device = job.device(choice, (activity, subject) => timeline.follow(activity, subject));
  // The device opens while the kernels build. An error in the input is still reported first.
  const opening = job.engine.devices.facts(choice, job.signal, device);
  opening.catch(() => undefined);

  const built: BuiltStep[] = [];
  for (const located of kernelSteps(open.experiment)) {
    built.push(
      await timeline.record("toolchain", stepLabel(located.step), () =>
        buildStep(job, open, located, { isCold }),
      ),
    );
  }
  const context = await createStepContext(job, open, () => opening, { scope, passes });
  const steps: PreparedStep[] = [];
  for (const step of built) {
    const bytes = step.built.format === "wasm" ? step.built.bytes.length : undefined;
    steps.push(await timeline.record("compile", step.label, () => prepareStep(context, step), bytes));
  }
  return { ...context, choice, device, steps, timeline };
}

/** Plans the buffers, and then asks for the device's facts, so that an error in the input is reported first. */
export async function createStepContext(
  job: Job,
  open: OpenExperiment,
  findFacts: () => DeviceFacts | Promise<DeviceFacts>,
  { scope, passes }: Pick<PrepareOptions, "scope" | "passes"> = {},
): Promise<StepContext> {
  const buffers = await job.during("loading", undefined, () => planBuffers(job, open));
  const { description, target } = await job.during("opening", undefined, async () => findFacts());
  const held = (name: string): string => (scope === undefined ? name : `${scope}/${name}`);
  return { job, open, buffers, target, description, passes, held };
}

export async function buildStep(
  job: Job,
  open: OpenExperiment,
  located: LocatedStep,
  options: Pick<BuildRequest, "isCold" | "vulkan" | "debug"> = {},
): Promise<BuiltStep> {
  const { step } = located;
  const path = resolveFrom(open.path, step.kernel);
  const built = await aboutStep(open, located, ["kernel"], () =>
    job.during("building", stepLabel(step), () =>
      job.engine.kernels.build({
        signal: job.signal,
        path,
        text: open.unsaved?.[path],
        defines: step.defines,
        entry: step.entry,
        bound: boundVariables(step),
        // A new module must be compiled, so the compiler loads while the toolchain works.
        onMiss: () => job.helper.start(),
        ...options,
      }),
    ),
  );
  return { ...located, label: stepLabel(step), built };
}

export async function prepareStep(context: StepContext, given: BuiltStep): Promise<PreparedStep> {
  // A step is built while its device opens, for the newest version of Vulkan. Few devices need it built again.
  const { shaderTarget: vulkan } = context.description;
  const isTooNew = given.built.format === "spirv" && vulkan !== SHADER_TARGETS.at(-1);
  const step = isTooNew ? await buildStep(context.job, context.open, given, { vulkan }) : given;
  const prepare =
    step.built.format === "wasm" ? prepareWasmStep : (await import("./shader-step.ts")).prepareShaderStep;
  const prepared = await aboutStep(context.open, step, [], () =>
    context.job.during("compiling", step.label, () => prepare(context, withSizes(context, step))),
  );
  const mismatches = await warnOfTypes(context, step);
  const channels = warnOfChannels(context, step);
  const diagnostics = [
    ...step.built.warnings,
    ...mismatches,
    ...(channels.length > 0 ? channels : await warnOfUnreadAxes(context, step, prepared)),
    ...prepared.diagnostics,
  ];
  const parameters = await parameterNamesOf(context.job, step.built, step.step.entry);
  return {
    ...prepared,
    parameters,
    diagnostics: diagnostics.map((diagnostic) => ({ ...diagnostic, step: step.index })),
  };
}
