import { type ElementType, layoutOf } from "../../experiment/data/element-type.ts";
import { isFloat } from "../../experiment/data/number-types.ts";
import { compareBuffers } from "../../experiment/tolerance.ts";
import type { Comparison, Tolerance } from "../../protocol/reference.ts";
import type { Cpu } from "./cpu.ts";
import { defaultTolerance, type Latitude, latitudeOf } from "./default-tolerance.ts";
import type { CpuRun, ReferenceStep } from "./model/types.ts";

/** Bytes of accesses that the sharing check looks at in a step's first run. */
const SHARING_BUDGET = 2 ** 20;

/** A buffer on the device, before and after one run of a step. */
export interface CheckedBuffer {
  readonly type: ElementType;
  readonly tolerance?: Tolerance;
  readonly before: Uint8Array;
  /** Absent when the shader cannot write it. */
  readonly after?: Uint8Array;
}

export interface CheckRequest {
  readonly kernel: ReferenceStep;
  readonly buffers: Readonly<Record<string, CheckedBuffer>>;
  /** For floats and colours in buffers that have no tolerance of their own. */
  readonly tolerance?: Tolerance;
  readonly races: boolean;
  /** How many times the step has run before. */
  readonly iteration?: number;
}

export interface CheckResult {
  readonly run: CpuRun;
  /** For each buffer that either side may have written. */
  readonly comparisons: readonly (readonly [buffer: string, Comparison])[];
}

/** Runs a step on the CPU from the buffers that the device had, and compares the two results. */
export function checkStep(
  cpu: Cpu,
  request: CheckRequest,
  onProgress?: (fraction: number) => void,
): CheckResult {
  const { kernel, races, iteration = 0 } = request;
  const entries = Object.entries(request.buffers);
  const buffers = Object.fromEntries(entries.map(([name, { before }]) => [name, before]));
  // The budget shrinks with each repeat, so that its sum over a long simulation stays small.
  const sharingBudget = Math.floor(SHARING_BUDGET / (iteration + 1) ** 2);
  const run = cpu.run({ kernel, buffers, mode: races ? "races" : "verify", sharingBudget }, onProgress);
  const changed = new Map(Object.entries(run.buffers));
  const latitude = latitudeOf(run.traits, kernel.options.floats);

  const comparisons = entries
    .filter(([name, { after }]) => after || changed.has(name))
    .map(([name, buffer]) => {
      const [actual, expected] = [buffer.after ?? buffer.before, changed.get(name) ?? buffer.before];
      return [name, compareResults(actual, expected, buffer, latitude, request.tolerance)] as const;
    });
  return { run, comparisons };
}

/** Compares within the buffer's own tolerance, or else the experiment's, or else the default for `latitude`. */
export function compareResults(
  actual: Uint8Array,
  expected: Uint8Array,
  { type, tolerance: own }: Pick<CheckedBuffer, "type" | "tolerance">,
  latitude: Latitude,
  general: Tolerance | undefined,
): Comparison {
  const approximate = type === "rgba8" || layoutOf(type).fields.some((field) => isFloat(field.type));
  const given = own ?? (approximate ? general : undefined);
  const onlyOutliers =
    given?.outliers !== undefined && (given.ulp ?? given.relative ?? given.absolute) === undefined;
  const tolerance =
    given && !onlyOutliers ? given : { ...defaultTolerance(latitude, type, expected), ...given };
  return compareBuffers(actual, expected, type, { tolerance, signedZeros: true });
}
