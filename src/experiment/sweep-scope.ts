import type { Experiment, KernelStep, StepArgument } from "./schema.ts";
import { isConstant, sizeLinkOf } from "./sizes.ts";
import { kernelSteps, type LocatedStep } from "./steps.ts";
import type { DefineAxis, SweepAxis } from "./sweep.ts";

const SHADER_FILE = /\.(spv|comp|glsl|hlsl)$/i;

/**
 * Whether the experiment's output is meant to depend on this axis. A linked scalar is assumed only to support
 * the axis that it follows.
 */
export function changesResult(experiment: Experiment, axis: SweepAxis): boolean {
  if (axis.vary === "field") return axis.changesResult ?? !axis.linked;
  if (axis.vary === "define") return axis.changesResult ?? false;
  if (axis.vary === "size") return axis.changesResult ?? true;
  if (axis.vary !== "argument") return false;
  const isScalar = ({ step }: LocatedStep): boolean => !isShared(step.args?.[axis.index]);
  return axis.changesResult ?? (!axis.linked && stepsOf(experiment, axis).some(isScalar));
}

/** The steps that an axis changes. */
export function stepsOf(experiment: Experiment, axis: SweepAxis): LocatedStep[] {
  return kernelSteps(experiment).filter(({ step, index }) => {
    if ("step" in axis && axis.step !== undefined && axis.step !== index + 1) return false;
    if (axis.vary === "coarsen" || axis.vary === "constants") return !SHADER_FILE.test(step.kernel);
    if (axis.vary !== "argument") return true;
    const argument = step.args?.[axis.index];
    return typeof argument === "object"
      ? "value" in argument || isShared(argument)
      : typeof argument === "number";
  });
}

/** The steps whose threads a `perThread` define divides: those that set it, or all if none does. */
export function dividedSteps(experiment: Experiment, axis: DefineAxis): LocatedStep[] {
  const steps = stepsOf(experiment, axis);
  const setting = steps.filter(({ step }) => Object.hasOwn(step.defines ?? {}, axis.name));
  return setting.length > 0 ? setting : steps;
}

/** The value of a `perThread` define that a step's threads are written for. */
export function perThreadNow({ defines = {} }: KernelStep, name: string): number {
  const value = Number(defines[name]);
  return Number.isInteger(value) && value > 0 ? value : 1;
}

/** A number that is given at dispatch, and could be compiled in. One with a slider is meant to change, so it is not. */
export function isVariable(argument: StepArgument): boolean {
  if (typeof argument !== "object") return typeof argument === "number";
  if (isConstant(argument)) return false;
  return "value" in argument ? !argument.range && !argument.mouse : sizeLinkOf(argument) !== undefined;
}

export function isShared(argument: StepArgument | undefined): boolean {
  return typeof argument === "object" && "shared" in argument;
}
