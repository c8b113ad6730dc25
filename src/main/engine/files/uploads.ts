import { createHash } from "node:crypto";
import { mkdir, readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { LIMITS } from "../../../experiment/limits.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { DRAFT_KEY_PREFIX } from "../../../protocol/files.ts";
import { writeAtomically } from "../../base/disk.ts";
import type { FileAccess } from "./access.ts";
import { listStored } from "./store.ts";

const KEPT_MILLISECONDS = 30 * 24 * 60 * 60 * 1000;

export interface NamedBytes {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** By default the folder is named after the contents, so dropping the same files again takes no more room. */
export async function keepUploads(
  access: FileAccess,
  files: readonly NamedBytes[],
  folderName?: string,
): Promise<string[]> {
  if (files.reduce((sum, { bytes }) => sum + bytes.length, 0) > LIMITS.uploadBytes) {
    throw new ScoriaError({
      message: `the upload is larger than the limit of ${LIMITS.uploadBytes / 2 ** 20} MiB`,
      help: "copy the files into the served folder, and open them from there",
    });
  }
  const hash = createHash("sha256");
  for (const { name, bytes } of files) hash.update(`${name}/${bytes.length}/`).update(bytes);
  const folder = join(access.uploads, folderName ?? hash.digest("hex").slice(0, 12));
  await mkdir(folder, { recursive: true, mode: 0o700 });
  for (const { name, bytes } of files) await writeAtomically(join(folder, name), bytes);
  await removeOld(access.uploads);
  return files.map(({ name }) => join(folder, name));
}

/** Uploads are copies of files that the user still has. Those that unsaved work refers to are kept. */
async function removeOld(uploads: string): Promise<void> {
  let drafts: string | undefined;
  for (const name of await readdir(uploads)) {
    const folder = join(uploads, name);
    if (Date.now() - (await stat(folder)).mtimeMs <= KEPT_MILLISECONDS) continue;
    drafts ??= JSON.stringify((await listStored(DRAFT_KEY_PREFIX)).entries);
    if (!drafts.includes(name)) await rm(folder, { recursive: true, force: true });
  }
}
