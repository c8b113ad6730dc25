import { existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { fileReferences } from "../../../experiment/file-references.ts";
import { formatExperiment } from "../../../experiment/format.ts";
import { parseExperiment } from "../../../experiment/parse.ts";
import { EXPERIMENT_SUFFIX, EXPERIMENT_SUFFIXES, EXPERIMENT_VERSION } from "../../../experiment/schema.ts";
import type { Experiment } from "../../../experiment/schema.ts";
import type { TextFile } from "../../../protocol/files.ts";
import type { Suggestion } from "../../../protocol/run.ts";
import { kernelStem, languageOf } from "../../../protocol/source.ts";
import { toScoriaError } from "../../base/errors.ts";
import type { Job } from "../engine.ts";
import { resolveFrom } from "../files/access.ts";
import { isExperimentName, unknownKind } from "../files/experiment-file.ts";
import { readTextFile } from "../files/text-files.ts";
import { isDataFile, proposeForData } from "./open-data.ts";
import { suggestFor } from "./queries.ts";

/**
 * Reads an experiment. For a kernel or a data file, it reads the experiment of the same name, or else proposes
 * an unsaved one.
 */
export async function openFile(job: Job, name: string): Promise<TextFile> {
  const { access } = job.engine;
  const path = await access.forReading(name);
  const isData = (await stat(path)).isFile() && (await isDataFile(path));
  if (!isData && isExperimentName(path)) return readTextFile(access, path);
  if (!languageOf(path) && !isData) throw unknownKind(path);

  const stem = join(dirname(path), kernelStem(basename(path)));
  for (const suffix of EXPERIMENT_SUFFIXES) {
    const namesake = await readTextFile(access, stem + suffix).catch(() => undefined);
    if (namesake && usesFile(namesake, path)) return namesake;
  }
  let home = stem + EXPERIMENT_SUFFIX;
  for (let count = 2; existsSync(home); count++) home = `${stem}-${count}${EXPERIMENT_SUFFIX}`;

  const proposal = isData ? await proposeForData(job, path) : await proposeForKernel(job, path, home);
  const text = formatExperiment({ version: EXPERIMENT_VERSION, ...proposal });
  return { path: home, text, revision: null, readOnly: await access.isReadOnly(home) };
}

async function proposeForKernel(
  job: Job,
  path: string,
  home: string,
): Promise<Pick<Experiment, "buffers" | "steps">> {
  const language = languageOf(path);
  const { step, buffers } = await suggestFor(job, { path: home }, [], path).catch((error): Suggestion => {
    // Source that does not build yet still opens, so that it can be mended in the editor.
    if (language === "wasm" || language === "spirv" || toScoriaError(error).failure !== "input") throw error;
    return { step: { kernel: basename(path), threads: [1024] }, buffers: {} };
  });
  return { buffers, steps: [step] };
}

function usesFile({ path, text }: TextFile, used: string): boolean {
  const { experiment } = parseExperiment(text);
  return !!experiment && fileReferences(experiment).some(({ file }) => resolveFrom(path, file) === used);
}
