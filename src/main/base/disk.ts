import { readFile, stat } from "node:fs/promises";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { replaceFile } from "./atomic-file.ts";
import { within } from "./errors.ts";
import { Turns } from "./turns.ts";

/** Saves run one at a time, so that two windows cannot both find a file unchanged and both write it. */
export const saves: Turns = new Turns();

/** Reads a regular file. A device or a pipe is refused, since it may never end. */
export async function readLimited(path: string, limit: number): Promise<Uint8Array> {
  const status = await stat(path);
  if (!status.isFile()) {
    const message = status.isDirectory() ? "this is a folder, not a file" : "this is not a regular file";
    throw new ScoriaError({ file: path, message });
  }
  if (status.size > limit) {
    throw new ScoriaError({
      file: path,
      message: `the file is larger than the limit of ${limit / 2 ** 20} MiB`,
    });
  }
  return readFile(path);
}

/** Like `readLimited`, with `undefined` for a file that does not exist. */
export async function readIfPresent(path: string, limit: number): Promise<Uint8Array | undefined> {
  try {
    return await readLimited(path, limit);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

/** Leaves the old contents or the new, never a part. A failure names the file. */
export function writeAtomically(path: string, contents: string | Uint8Array): Promise<void> {
  return within({ file: path }, () => replaceFile(path, contents));
}
