import { mkdir } from "node:fs/promises";
import { basename, dirname, isAbsolute, join } from "node:path";
import { applyEdits, modify } from "jsonc-parser";
import { fileReferences } from "../../../experiment/file-references.ts";
import { LIMITS } from "../../../experiment/limits.ts";
import { parseExperiment } from "../../../experiment/parse.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { FilesApi } from "../../../protocol/files.ts";
import type { ExperimentDocument } from "../../../protocol/run.ts";
import { nameFrom, resolveFrom } from "./access.ts";
import type { FileAccess } from "./access.ts";
import { readIfPresent, writeAtomically } from "./disk.ts";
import { readTextFile } from "./text-files.ts";

export async function saveAs(
  access: FileAccess,
  document: ExperimentDocument,
  name: string,
  overwrite: boolean = false,
): ReturnType<FilesApi["saveAs"]> {
  const path = await access.forWriting(name);
  const writes = await planWrites(access, document, path);
  const conflicts: string[] = [];
  for (const [file, bytes] of writes) {
    const old = await readIfPresent(await access.forWriting(file), LIMITS.uploadBytes);
    if (old && Buffer.compare(old, bytes) !== 0) conflicts.push(file);
  }
  if (conflicts.length > 0 && !overwrite) return { conflicts };

  await mkdir(dirname(path), { recursive: true });
  for (const [file, bytes] of writes) await writeAtomically(file, bytes);
  return { saved: await readTextFile(access, path) };
}

/** The files to write, the experiment last, so that it never names a copy that is missing. */
async function planWrites(
  access: FileAccess,
  document: ExperimentDocument,
  path: string,
): Promise<Map<string, Uint8Array>> {
  const { experiment, problems } = parseExperiment(document.text, document.path);
  if (!experiment && dirname(document.path) !== dirname(path)) {
    const help = "mend it first, or save it in its own folder: its paths cannot be adjusted as it is";
    throw new ScoriaError(problems.map((problem) => ({ ...problem, help })));
  }

  const writes = new Map<string, Uint8Array>();
  const copies = new Map<string, string>();
  const copyAlong = async (source: string): Promise<string> => {
    const unsaved = document.unsaved?.[source];
    const bytes =
      unsaved === undefined ? await readIfPresent(source, LIMITS.uploadBytes) : Buffer.from(unsaved);
    let copy = join(dirname(path), basename(source));
    for (let count = 2; writes.has(copy) || copy === path; count++) {
      copy = join(dirname(path), `${count}-${basename(source)}`);
    }
    if (bytes) writes.set(copy, bytes);
    copies.set(source, copy);
    return copy;
  };

  let { text } = document;
  for (const reference of experiment ? fileReferences(experiment) : []) {
    const source = resolveFrom(document.path, reference.file);
    const travels = await access.isReadOnly(source);
    if (!travels && isAbsolute(reference.file)) continue;
    const target = travels ? (copies.get(source) ?? (await copyAlong(source))) : source;
    if (resolveFrom(path, reference.file) === target) continue;
    text = applyEdits(text, modify(text, [...reference.path], nameFrom(path, target), {}));
  }
  return writes.set(path, Buffer.from(text));
}
