import { parseExperiment } from "../../experiment/parse.ts";
import type { Experiment } from "../../experiment/schema.ts";
import type { JsonPath } from "../../experiment/steps.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { Place } from "../../protocol/diagnostic.ts";
import type { ExperimentDocument } from "../../protocol/run.ts";

/** An experiment that has passed its checks, with what is needed to find its files and to point into its text. */
export interface OpenExperiment extends Pick<ExperimentDocument, "path" | "unsaved"> {
  readonly experiment: Experiment;
  placeOf(path: JsonPath): Place;
}

/** With `lenient`, it need only fit the schema: enough to describe a step while the user is still binding it. */
export function openExperiment(
  { path, text, unsaved }: ExperimentDocument,
  lenient: boolean = false,
): OpenExperiment {
  const { experiment, problems, placeOf } = parseExperiment(text, path);
  if (!experiment || (problems.length > 0 && !lenient)) {
    throw new ScoriaError(problems.map(({ offset: _offset, length: _length, ...diagnostic }) => diagnostic));
  }
  return { experiment, path, unsaved, placeOf };
}
