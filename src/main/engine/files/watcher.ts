import { unwatchFile, watchFile } from "node:fs";
import { LIMITS } from "../../../experiment/limits.ts";
import type { Revision } from "../../../protocol/files.ts";
import { readIfPresent } from "../../base/disk.ts";
import type { FileAccess } from "./access.ts";
import { revisionOf } from "./text-files.ts";

const POLL_MILLISECONDS = 150;

/** Polls a few files. Unlike change events, that survives editors that replace a file, links and network drives. */
export class FileWatcher {
  private readonly listeners = new Map<string, () => void>();

  constructor(
    private readonly access: FileAccess,
    private readonly onChange: (path: string, revision: Revision) => void,
  ) {}

  /** Replaces the watched set. */
  watch(paths: readonly string[]): void {
    for (const [path, listener] of this.listeners) {
      if (paths.includes(path)) continue;
      unwatchFile(path, listener);
      this.listeners.delete(path);
    }
    for (const path of paths) {
      if (this.listeners.has(path)) continue;
      const listener = (): void => void this.report(path);
      this.listeners.set(path, listener);
      watchFile(path, { interval: POLL_MILLISECONDS, persistent: false }, listener);
    }
  }

  private async report(path: string): Promise<void> {
    try {
      const bytes = await readIfPresent(await this.access.forReading(path), LIMITS.kernelBytes);
      if (this.listeners.has(path)) this.onChange(path, revisionOf(bytes));
    } catch {
      // It has become unreadable, which the next read or save will say.
    }
  }
}
