import { kernelSteps } from "../../../experiment/steps.ts";
import type { ParameterNames } from "../../../experiment/sweep-text.ts";
import type { SweepAxis } from "../../../experiment/sweep.ts";
import type { Job } from "../../engine/engine.ts";
import { parameterNamesOf } from "../../engine/kernel-interface.ts";
import type { OpenExperiment } from "../../engine/open-experiment.ts";
import { buildStep } from "../../engine/run/prepared-experiment.ts";
import { aboutStep } from "../../engine/run/prepared-step.ts";

/** The names that label `axes`. No kernel is built for them unless an axis varies an argument. */
export async function namesForAxes(
  job: Job,
  open: OpenExperiment,
  axes: readonly SweepAxis[] = open.experiment.sweep ?? [],
): Promise<ParameterNames> {
  const names: ParameterNames[number][] = [];
  if (!Array.isArray(axes) || !axes.some((axis) => axis?.vary === "argument")) return names;
  for (const located of kernelSteps(open.experiment)) {
    const { built } = await buildStep(job, open, located);
    names.push(
      await aboutStep(open, located, ["entry"], () => parameterNamesOf(job, built, located.step.entry)),
    );
  }
  return names;
}
