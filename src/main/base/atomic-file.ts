import { readdirSync, realpathSync, rmSync } from "node:fs";
import { chmod, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { renamePatiently } from "./rename.ts";

type Piece = Uint8Array | string;

let partialFiles = 0;

/**
 * Replaces a file only by a complete one, which keeps its mode. A device or a pipe is written in place.
 * The write-file-atomic package wants all the data at once, and ignores the short write of a full disk.
 */
export async function replaceFile(
  path: string,
  contents: Piece | Iterable<Piece> | AsyncIterable<Piece>,
): Promise<void> {
  const status = await stat(path).catch(() => undefined);
  if (status && !status.isFile()) return writeFile(path, contents);
  const target = followLinks(path);
  const partial = join(dirname(target), `${partialPrefix(process.pid)}${partialFiles++}.partial`);
  try {
    await writeFile(partial, contents, { flag: "wx", flush: true, mode: status?.mode });
    if (status) await chmod(partial, status.mode);
    await renamePatiently(partial, target);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    throw error;
  }
}

/** Clears up after a process that was killed while it wrote `path`. */
export function removePartialFile(path: string, pid: number): void {
  const folder = dirname(followLinks(path));
  try {
    for (const name of readdirSync(folder))
      if (name.startsWith(partialPrefix(pid))) rmSync(join(folder, name));
  } catch {
    // Nothing was left in a folder that cannot be read.
  }
}

function partialPrefix(pid: number): string {
  return `.scoria-${pid}-`;
}

function followLinks(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}
