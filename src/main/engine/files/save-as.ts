import { mkdir } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, parse } from "node:path";
import { applyEdits, modify } from "jsonc-parser";
import { fileReferences } from "../../../experiment/file-references.ts";
import { LIMITS } from "../../../experiment/limits.ts";
import { parseExperiment } from "../../../experiment/parse.ts";
import { EXPERIMENT_SUFFIXES } from "../../../experiment/schema.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { FilesApi } from "../../../protocol/files.ts";
import type { ExperimentDocument } from "../../../protocol/run.ts";
import { readIfPresent, saves, writeAtomically } from "../../base/disk.ts";
import { stateFolder } from "../../base/locations.ts";
import { isInside, nameFrom, resolveFrom } from "./access.ts";
import type { FileAccess } from "./access.ts";
import { readOriginal } from "./copies.ts";
import { readTextFile } from "./text-files.ts";

export function saveAs(
  access: FileAccess,
  document: ExperimentDocument,
  name: string,
  overwrite: boolean = false,
): ReturnType<FilesApi["saveAs"]> {
  return saves.take(async () => {
    const path = await access.forWriting(name);
    const writes = await planWrites(access, document, path);
    const conflicts: string[] = [];
    for (const [file, bytes] of writes) {
      const old = await readIfPresent(await access.forWriting(file), LIMITS.uploadBytes);
      if (old && Buffer.compare(old, bytes) !== 0) conflicts.push(file);
    }
    if (conflicts.length > 0 && !overwrite) return { conflicts };

    for (const [file, bytes] of writes) {
      await mkdir(dirname(file), { recursive: true });
      await writeAtomically(file, bytes);
    }
    return { saved: await readTextFile(access, path) };
  });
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

  const suffix = EXPERIMENT_SUFFIXES.find((each) => path.toLowerCase().endsWith(each)) ?? "";
  const stem = basename(path).slice(0, basename(path).length - suffix.length);
  const writes = new Map<string, Uint8Array>();
  const copies = new Map<string, string>();
  const copyAlong = async (source: string): Promise<string> => {
    const { bytes, includes } = await readOriginal(document, source);
    // What New made is named after its starting point, until the user gives it a name.
    const name = (await access.isNew(source))
      ? basename(source).replace(/^[a-z]+/, () => stem)
      : basename(source);
    const clashes = (copy: string): boolean =>
      writes.has(copy) ||
      copy === path ||
      [...includes].some(([included, contents]) =>
        Buffer.compare(writes.get(join(dirname(copy), included)) ?? contents, contents),
      );
    let copy = join(dirname(path), name);
    for (let count = 2; clashes(copy); count++) {
      copy = join(
        dirname(path),
        includes.size > 0 ? join(`${parse(name).name}-${count}`, name) : `${count}-${name}`,
      );
    }
    if (bytes) writes.set(copy, bytes);
    for (const [included, contents] of includes) writes.set(join(dirname(copy), included), contents);
    copies.set(source, copy);
    return copy;
  };

  let { text } = document;
  for (const reference of experiment ? fileReferences(experiment) : []) {
    const source = resolveFrom(document.path, reference.file);
    const travels = await access.isReadOnly(source);
    // In an uploaded experiment, "../.." resolves into the state folder, which its author cannot have meant.
    if (!travels && (isAbsolute(reference.file) || isInside(source, stateFolder()))) continue;
    const target = travels ? (copies.get(source) ?? (await copyAlong(source))) : source;
    if (resolveFrom(path, reference.file) === target) continue;
    text = applyEdits(text, modify(text, [...reference.path], nameFrom(path, target), {}));
  }
  return writes.set(path, Buffer.from(text));
}
