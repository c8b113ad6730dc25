import { findInconsistencies } from "../../../experiment/consistency.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { LoadedData } from "../../../protocol/run.ts";
import type { Job } from "../engine.ts";
import type { OpenExperiment } from "../open-experiment.ts";
import { runOpenExperiment, type RunRequest } from "./run-experiment.ts";

/** Gives the buffers their initial data, and reads no kernel. The steps may still have mistakes. */
export async function loadData(
  job: Job,
  open: OpenExperiment,
  request: Pick<RunRequest, "device" | "onAccepted">,
): Promise<LoadedData> {
  const unchecked = Object.entries(open.experiment.buffers).map(
    ([name, spec]) => [name, { ...spec, expect: undefined }] as const,
  );
  const experiment = {
    ...open.experiment,
    buffers: Object.fromEntries(unchecked),
    steps: [],
    show: undefined,
  };
  const [problem] = findInconsistencies(experiment);
  if (problem)
    throw new ScoriaError({ ...open.placeOf(problem.path), message: problem.message, help: problem.help });
  const { buffers, diagnostics } = await runOpenExperiment(job, { ...open, experiment }, request);
  return { buffers, diagnostics };
}
