import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { parseExperiment } from "../../../experiment/parse.ts";
import { EXPERIMENT_SUFFIX } from "../../../experiment/schema.ts";
import { kernelSteps, stepLabel } from "../../../experiment/steps.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { ExampleInfo } from "../../../protocol/files.ts";
import { languageOf } from "../../../protocol/source.ts";
import { EXAMPLES } from "../../base/locations.ts";

export async function examplePaths(): Promise<string[]> {
  const files = await readdir(EXAMPLES, { recursive: true });
  return files
    .filter((file) => file.endsWith(EXPERIMENT_SUFFIX))
    .sort()
    .map((file) => join(EXAMPLES, file));
}

export async function listExamples(): Promise<ExampleInfo[]> {
  return Promise.all((await examplePaths()).map(describeExample));
}

async function describeExample(path: string): Promise<ExampleInfo> {
  const { experiment, problems } = parseExperiment(await readFile(path, "utf8"), path);
  if (!experiment) throw new ScoriaError(problems);
  const steps = kernelSteps(experiment).map(({ step }) => step);
  const picture = await readFile(path.replace(EXPERIMENT_SUFFIX, ".png")).catch(() => undefined);
  return {
    path,
    title: experiment.title ?? steps.map(stepLabel).join(", "),
    description: experiment.description ?? "",
    languages: [...new Set(steps.flatMap(({ kernel }) => languageOf(kernel) ?? []))],
    thumbnail: picture && `data:image/png;base64,${picture.toString("base64")}`,
  };
}
