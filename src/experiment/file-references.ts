import type { Experiment } from "./schema.ts";
import { kernelSteps } from "./steps.ts";
import type { JsonPath } from "./steps.ts";

/** Every file that an experiment names, as it is written there. */
export function fileReferences(experiment: Experiment): { file: string; path: JsonPath }[] {
  return [
    ...kernelSteps(experiment).map(({ step, path }) => ({ file: step.kernel, path: [...path, "kernel"] })),
    ...Object.entries(experiment.buffers).flatMap(([name, { file, expect }]) => [
      ...(file === undefined ? [] : [{ file, path: ["buffers", name, "file"] }]),
      ...(expect && "file" in expect
        ? [{ file: expect.file, path: ["buffers", name, "expect", "file"] }]
        : []),
    ]),
  ];
}
