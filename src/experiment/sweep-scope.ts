import type { Experiment, StepArgument } from "./schema.ts";
import { kernelSteps, type LocatedStep } from "./steps.ts";
import type { SweepAxis } from "./sweep.ts";

/**
 * Whether the experiment's output is meant to depend on this axis. A linked scalar is assumed only to support
 * the axis that it follows.
 */
export function changesResult(experiment: Experiment, axis: SweepAxis): boolean {
  if (axis.vary === "field") return axis.changesResult ?? !axis.linked;
  if (axis.vary === "define") return axis.changesResult ?? false;
  if (axis.vary !== "argument") return axis.vary === "size";
  const isScalar = ({ step }: LocatedStep): boolean => !isShared(step.args?.[axis.index]);
  return axis.changesResult ?? (!axis.linked && stepsOf(experiment, axis).some(isScalar));
}

/** The steps that an axis changes. */
export function stepsOf(experiment: Experiment, axis: SweepAxis): LocatedStep[] {
  return kernelSteps(experiment).filter(({ step, index }) => {
    if ("step" in axis && axis.step !== undefined && axis.step !== index + 1) return false;
    if (axis.vary !== "argument") return true;
    const argument = step.args?.[axis.index];
    return typeof argument === "object"
      ? "value" in argument || isShared(argument)
      : typeof argument === "number";
  });
}

export function isShared(argument: StepArgument | undefined): boolean {
  return typeof argument === "object" && "shared" in argument;
}
