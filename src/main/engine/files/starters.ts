import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { EXPERIMENT_SUFFIX } from "../../../experiment/schema.ts";
import { kernelStem } from "../../../protocol/source.ts";
import { STARTER_EXTENSIONS } from "../../../protocol/starters.ts";
import type { StarterLanguage, StartingPoint } from "../../../protocol/starters.ts";
import { RESOURCES } from "../../base/locations.ts";
import { NEW_FOLDER_PREFIX } from "./access.ts";
import type { FileAccess } from "./access.ts";
import { starterExperiment } from "./starter-experiments.ts";
import { keepUploads } from "./uploads.ts";
import type { NamedBytes } from "./uploads.ts";

const STARTERS = join(RESOURCES, "starters");

/** A starting point's files, named after `kernel`. The experiment comes last. */
export async function starterFiles(
  start: StartingPoint,
  language: StarterLanguage,
  kernel: string,
): Promise<NamedBytes[]> {
  const stem = kernelStem(kernel);
  const picture = `${stem}-input.png`;
  const copy = async (name: string, original: string): Promise<NamedBytes> => ({
    name,
    bytes: await readFile(join(STARTERS, original)),
  });
  const experiment = starterExperiment(start, language, { kernel, picture });
  return [
    await copy(kernel, start + STARTER_EXTENSIONS[language]),
    ...(start === "filter" ? [await copy(picture, "filter-input.png")] : []),
    { name: stem + EXPERIMENT_SUFFIX, bytes: Buffer.from(experiment) },
  ];
}

/**
 * Makes an experiment that has no home yet, and returns its path. It is kept as an upload is, so that drafts and
 * Save as work for it. Each has a folder of its own, or it would open with the edits of the last of its kind.
 */
export async function createExperiment(
  access: FileAccess,
  start: StartingPoint,
  language: StarterLanguage,
): Promise<string> {
  const files = await starterFiles(start, language, start + STARTER_EXTENSIONS[language]);
  return (await keepUploads(access, files, NEW_FOLDER_PREFIX + randomBytes(4).toString("hex"))).at(-1)!;
}
