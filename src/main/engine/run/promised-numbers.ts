import type { Argument, CompileOptions } from "../../../compiler/base/options.ts";
import { kernelSteps } from "../../../experiment/steps.ts";
import type { SizedBuiltStep, StepContext } from "./prepared-step.ts";

/** With a larger module, or more steps of one kernel, the extra compiles would cost more than the checks. */
const LARGEST_CODE_BYTES = 16 * 2 ** 10;
const MOST_STEPS = 4;

/**
 * `options`, with the value of each argument that is a plain number promised to the compiler. A number that has changed
 * since the step last ran is likely to change again, so from then on it is promised only to the profiler.
 */
export function withPromises(
  { job, open, passes }: StepContext,
  { step, built, index }: SizedBuiltStep,
  options: CompileOptions,
  values: readonly (number | undefined)[],
  codeBytes: number,
): CompileOptions {
  const alike = kernelSteps(open.experiment).filter(
    (other) => other.step.kernel === step.kernel && other.step.entry === step.entry,
  );
  if (codeBytes > LARGEST_CODE_BYTES || alike.length > MOST_STEPS) return options;
  const numbers = values.map((value, at) => (typeof step.args![at] === "number" ? value : undefined));
  const steady = passes ? numbers : job.engine.kernels.steadyNumbers(built, [index, options], numbers);
  const promise = (argument: Argument, at: number): Argument =>
    steady[at] === undefined ? argument : { kind: "scalar", promised: steady[at] };
  return { ...options, args: options.args!.map(promise) };
}
