import { rename, stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { ScoriaError } from "../../protocol/diagnostic.ts";

/** What Windows answers while any program has the old or the new name open. */
const HELD_OPEN = ["EPERM", "EACCES", "EBUSY"];
const PATIENCE_MS = 5000;
const LONGEST_PAUSE_MS = 200;
const OWNER_WRITES = 0o200;

/** Renames, and on Windows waits for a virus scanner or an indexer to let go, as they do within moments. */
export async function renamePatiently(from: string, to: string): Promise<void> {
  if (process.platform !== "win32") return rename(from, to);
  const before = await stat(to).catch(() => undefined);
  const isReadOnly = before !== undefined && (before.mode & OWNER_WRITES) === 0;
  for (let waited = 0, pause = 10; ; waited += pause, pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (isReadOnly || !HELD_OPEN.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    }
    if (waited >= PATIENCE_MS)
      throw held(to, "another program has this file open", "close it there, and try again");
    await sleep(pause);
    const now = await stat(to).catch(() => before);
    if (now?.mtimeMs !== before?.mtimeMs || now?.size !== before?.size)
      throw held(to, "another program has just changed this file", "look at its changes, and try again");
  }
}

function held(file: string, cause: string, help: string): ScoriaError {
  return new ScoriaError({ file, message: `${cause}, so it was not replaced`, help });
}
