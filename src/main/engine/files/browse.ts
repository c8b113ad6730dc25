import { mkdir, readdir, readFile, stat } from "node:fs/promises";
import { createHash } from "node:crypto";
import { dirname, join } from "node:path";
import { LIMITS } from "../../../experiment/limits.ts";
import { parseExperiment } from "../../../experiment/parse.ts";
import { EXPERIMENT_SUFFIX } from "../../../experiment/schema.ts";
import { kernelSteps, stepLabel } from "../../../experiment/steps.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { ExampleInfo, FolderListing } from "../../../protocol/files.ts";
import { languageOf } from "../../../protocol/source.ts";
import { EXAMPLES } from "../../locations.ts";
import type { FileAccess } from "./access.ts";
import { writeAtomically } from "./disk.ts";

export async function listFolder(access: FileAccess, name: string): Promise<FolderListing> {
  const path = await access.forReading(name);
  const names = (await readdir(path)).filter((entry) => !entry.startsWith("."));
  const found = await Promise.all(
    names.map(async (entry) => {
      const child = join(path, entry);
      const status = (await access.mayRead(child)) && (await stat(child).catch(() => undefined));
      return status ? [{ name: entry, path: child, folder: status.isDirectory() }] : [];
    }),
  );
  const entries = found
    .flat()
    .sort(
      (a, b) => Number(b.folder) - Number(a.folder) || a.name.localeCompare(b.name, "en", { numeric: true }),
    );
  const parent = dirname(path);
  return { path, entries, parent: parent !== path && (await access.mayRead(parent)) ? parent : undefined };
}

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

/** The folder is named after the contents, so dropping the same files again takes no more room. */
export async function keepUploads(
  access: FileAccess,
  files: readonly { readonly name: string; readonly bytes: Uint8Array }[],
): Promise<string[]> {
  if (files.reduce((sum, { bytes }) => sum + bytes.length, 0) > LIMITS.uploadBytes) {
    throw new ScoriaError({
      message: `the upload is larger than the limit of ${LIMITS.uploadBytes / 2 ** 20} MiB`,
      help: "copy the files into the served folder, and open them from there",
    });
  }
  const hash = createHash("sha256");
  for (const { name, bytes } of files) hash.update(`${name}/${bytes.length}/`).update(bytes);
  const folder = join(access.uploads, hash.digest("hex").slice(0, 12));
  await mkdir(folder, { recursive: true, mode: 0o700 });
  for (const { name, bytes } of files) await writeAtomically(join(folder, name), bytes);
  return files.map(({ name }) => join(folder, name));
}
