import { lstat, mkdir } from "node:fs/promises";
import { basename, dirname, join, parse } from "node:path";
import { visit } from "jsonc-parser";
import { LIMITS } from "../../../experiment/limits.ts";
import type { CopiedUpload } from "../../../protocol/files.ts";
import type { ExperimentDocument } from "../../../protocol/run.ts";
import { readIfPresent, saves, writeAtomically } from "../../base/disk.ts";
import { nameFrom, resolveFrom } from "./access.ts";
import type { FileAccess } from "./access.ts";
import { readOriginal } from "./copies.ts";
import type { Original } from "./copies.ts";

type Writes = ReadonlyMap<string, Uint8Array | undefined>;

/** Copies the uploads that an experiment names into its folder, under names that replace nothing. */
export function copyUploads(access: FileAccess, document: ExperimentDocument): Promise<CopiedUpload[]> {
  return saves.take(async () => {
    const path = await access.forWriting(document.path);
    const copied: CopiedUpload[] = [];
    for (const name of await namesOfUploads(access, document)) {
      const source = resolveFrom(path, name);
      const original = await readOriginal(document, source);
      const { copy, writes } = await findRoom(dirname(path), source, original);
      for (const [file, bytes] of writes) {
        if (!bytes) continue;
        await mkdir(dirname(await access.forWriting(file)), { recursive: true });
        await writeAtomically(file, bytes);
      }
      const included = Array.from(original.includes.keys(), (other) => join(dirname(source), other));
      copied.push({ from: name, to: nameFrom(path, copy), originals: [source, ...included] });
    }
    return copied;
  });
}

/** It looks at every string and not at the schema, because an experiment with errors can be saved too. */
async function namesOfUploads(access: FileAccess, { path, text }: ExperimentDocument): Promise<string[]> {
  const candidates = new Set<string>();
  visit(text, {
    onLiteralValue(value: unknown): void {
      if (typeof value === "string" && value.includes(basename(access.uploads))) candidates.add(value);
    },
  });
  const names: string[] = [];
  for (const name of candidates) if (await access.isUpload(resolveFrom(path, name))) names.push(name);
  return names;
}

/** Tries `photo.png`, then `photo-2.png` and so on. A kernel with includes gets a numbered folder instead. */
async function findRoom(
  folder: string,
  source: string,
  { bytes, includes }: Original,
): Promise<{ copy: string; writes: Writes }> {
  const { name, ext, base } = parse(source);
  for (let count = 1; ; count++) {
    const numbered = includes.size > 0 ? join(`${name}-${count}`, base) : `${name}-${count}${ext}`;
    const copy = join(folder, count === 1 ? base : numbered);
    const writes = new Map([[copy, bytes]]);
    for (const [included, contents] of includes) writes.set(join(dirname(copy), included), contents);
    if (await replacesNothing(writes)) return { copy, writes };
  }
}

async function replacesNothing(writes: Writes): Promise<boolean> {
  for (const [file, bytes] of writes) {
    // Something that exists but cannot be read, such as a folder, is in the way too.
    const old = await readIfPresent(file, LIMITS.uploadBytes).catch(async (error: unknown) => {
      if (!(await lstat(file).catch(() => undefined))) throw error;
      return "unreadable" as const;
    });
    if (old && (old === "unreadable" || !bytes || Buffer.compare(old, bytes) !== 0)) return false;
  }
  return true;
}
