import { createHash } from "node:crypto";
import { realpathSync, rmSync } from "node:fs";
import { open, rename } from "node:fs/promises";
import { dirname, join } from "node:path";

/** write-file-atomic wants all the data at once, and a buffer may be gigabytes. */
export async function writeAtomically(
  path: string,
  pieces: AsyncIterable<Uint8Array | string>,
): Promise<void> {
  const partial = partialPath(path, process.pid);
  const file = await open(partial, "wx");
  try {
    for await (const piece of pieces) await file.appendFile(piece);
    await file.sync();
    await file.close();
    await rename(partial, followLinks(path));
  } finally {
    await file.close();
    rmSync(partial, { force: true });
  }
}

/** Clears up after a process that was killed while it wrote `path`. */
export function removePartialFile(path: string, pid: number): void {
  rmSync(partialPath(path, pid), { force: true });
}

function partialPath(path: string, pid: number): string {
  const digest = createHash("sha256").update(path).digest("hex").slice(0, 8);
  return join(dirname(followLinks(path)), `.scoria-${pid}-${digest}.partial`);
}

function followLinks(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}
