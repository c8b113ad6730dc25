import type { CompiledKernel } from "../../../compiler/base/compiled-kernel.ts";
import type { Target, Triple } from "../../../compiler/base/target.ts";
import type { SizedStep } from "../../../experiment/sizes.ts";
import type { JsonPath, LocatedStep } from "../../../experiment/steps.ts";
import type { Dispatch } from "../../../protocol/device-api.ts";
import type { DeviceDescription } from "../../../protocol/device.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { toScoriaError } from "../../base/errors.ts";
import type { ReferenceStep } from "../../reference/model/types.ts";
import type { BuiltKernel } from "../../toolchain/base/types.ts";
import type { Job } from "../engine.ts";
import { isCounter, scalarText } from "../kernels/scalars.ts";
import type { OpenExperiment } from "../open-experiment.ts";
import type { BufferPlan } from "../planned-buffer.ts";

export interface BuiltStep extends LocatedStep {
  readonly label: string;
  readonly built: BuiltKernel;
}

export interface SizedBuiltStep extends BuiltStep {
  readonly step: SizedStep;
}

/** A step that is ready to dispatch. */
export interface PreparedStep extends SizedBuiltStep {
  readonly threads: Triple;
  readonly workgroup: Triple;
  readonly spirv: Uint32Array;
  readonly parameters?: readonly (string | undefined)[];
  /** The names of buffers, as the experiment has them. */
  readonly reads: readonly string[];
  readonly writes: readonly string[];
  /** Those that hold whichever shader runs. `describeShader` adds the compiler's notes. */
  readonly diagnostics: readonly Diagnostic[];
  /** It is the same object for every iteration, unless an argument is a counter. */
  dispatch(iteration: number): Dispatch;
  /** A variant of a shader's dispatch that prints, and detects a driver's loop limit. The profiler times the plain `dispatch`. */
  readonly checkedDispatch?: (iteration: number) => Dispatch;
  /** The shader calls `debugPrintfEXT`. A WebAssembly kernel says this in its layout. */
  readonly prints?: boolean;
  /** The shader finds or leaves device addresses in buffers, which would mean nothing on another device. */
  readonly leavesAddresses?: boolean;
  /** Absent for a shader. */
  readonly wasm?: {
    readonly kernel: CompiledKernel;
    reference(iteration: number): ReferenceStep;
  };
}

export interface StepContext {
  readonly job: Job;
  readonly open: OpenExperiment;
  readonly buffers: BufferPlan;
  readonly target: Target;
  readonly description: DeviceDescription;
  /** About how often the whole experiment will run; once by default. */
  readonly passes?: number;
  /** The device's name for one of the experiment's buffers. */
  held(name: string): string;
}

/** Runs `work`, and points whatever it throws with no place of its own at the step, or at `field` in it. */
export async function aboutStep<Result>(
  open: OpenExperiment,
  { index, path }: LocatedStep,
  field: JsonPath,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw toScoriaError(error, { ...open.placeOf([...path, ...field]), step: index });
  }
}

let lastCostKey = 0;

/**
 * Calls `make` for each iteration only if the step has a counter. The dispatches get a cost key that no earlier run
 * had, since new arguments or data can make the same shader take any time.
 */
export function perIteration(
  { step }: LocatedStep,
  make: (iteration: number) => Dispatch,
): (iteration: number) => Dispatch {
  const costKey = ++lastCostKey;
  const keyed = (iteration: number): Dispatch => ({ ...make(iteration), costKey });
  if (step.args?.some(isCounter)) return keyed;
  const constant = keyed(0);
  return () => constant;
}

/** Checks each scalar argument now, so that none fails in the middle of a run. */
export async function checkScalars(
  open: OpenExperiment,
  located: LocatedStep,
  convert: (value: number | string, index: number) => unknown,
): Promise<void> {
  // A counter is linear, so checking its first two values and its last covers all of them.
  const iterations = [0, Math.min(1, located.runs - 1), located.runs - 1];
  for (const [index, argument] of (located.step.args ?? []).entries()) {
    const values = iterations.flatMap((iteration) => scalarText(argument, iteration) ?? []);
    await aboutStep(open, located, ["args", index], () => values.forEach((value) => convert(value, index)));
  }
}
