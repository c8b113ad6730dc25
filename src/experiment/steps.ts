import { descriptorsOf } from "./bindings.ts";
import type { Experiment, KernelStep } from "./schema.ts";

export type JsonPath = readonly (string | number)[];

export interface LocatedStep {
  readonly step: KernelStep;
  /** Its index among all kernel steps. Reports and RPC calls identify a step by this index. */
  readonly index: number;
  /** Where it is in the file, such as `["steps", 1, "steps", 0]`. */
  readonly path: JsonPath;
  /** How many times it runs in all. */
  readonly runs: number;
}

/** One run of one step. */
export interface Execution {
  readonly step: number;
  /** How many times this step has run before. */
  readonly iteration: number;
}

export const DEFAULT_WORKGROUP: readonly number[] = [64];

/** The steps that name a kernel, in file order, including those inside groups. */
export function kernelSteps({ steps }: Pick<Experiment, "steps">): LocatedStep[] {
  return steps
    .flatMap((item, position) =>
      "steps" in item
        ? item.steps.map((step, inner) => ({
            step,
            path: ["steps", position, "steps", inner],
            runs: (item.repeat ?? 1) * (step.repeat ?? 1),
          }))
        : [{ step: item, path: ["steps", position], runs: item.repeat ?? 1 }],
    )
    .map((located, index) => ({ ...located, index }));
}

/** Every execution in order, in frames: a frame is one repetition of a top-level step or group. */
export function* frames({ steps }: Pick<Experiment, "steps">): Generator<Execution[]> {
  let first = 0;
  for (const item of steps) {
    const repeats = "steps" in item ? item.steps.map((step) => step.repeat ?? 1) : [1];
    for (let turn = 0; turn < (item.repeat ?? 1); turn++) {
      yield repeats.flatMap((count, inner) =>
        Array.from({ length: count }, (_, done) => ({ step: first + inner, iteration: turn * count + done })),
      );
    }
    first += repeats.length;
  }
}

export function countFrames({ steps }: Pick<Experiment, "steps">): number {
  return steps.reduce((sum, { repeat = 1 }) => sum + repeat, 0);
}

export function stepLabel({ name, entry, kernel }: KernelStep): string {
  return name ?? entry ?? kernel.replace(/^.*[/\\]/, "");
}

/** The CUDA variables among a step's bindings. */
export function boundVariables({ bindings = {} }: KernelStep): string[] {
  return Object.keys(bindings).filter((slot) => !slot.includes(":"));
}

export function resultNames({ result }: KernelStep): string[] {
  return typeof result === "string" ? [result] : (result ?? []);
}

/** Each mention of a buffer in a step, with its path inside the step. */
export function bufferUses(step: KernelStep): { name: string; path: JsonPath }[] {
  return [
    ...(step.args ?? []).flatMap((argument, index) => {
      if (typeof argument === "string") return [{ name: argument, path: ["args", index] }];
      const mapped = typeof argument === "object" && "each" in argument;
      return mapped ? [{ name: argument.each, path: ["args", index, "each"] }] : [];
    }),
    ...Object.entries(step.bindings ?? {}).flatMap(([slot, binding]) =>
      descriptorsOf(binding).flatMap(({ buffer: name, namePath }) =>
        name === undefined ? [] : { name, path: ["bindings", slot, ...namePath] },
      ),
    ),
    ...resultNames(step).map((name, index) => ({
      name,
      path: Array.isArray(step.result) ? ["result", index] : ["result"],
    })),
  ];
}

export function toTriple([x = 1, y = 1, z = 1]: readonly number[]): [number, number, number] {
  return [x, y, z];
}
