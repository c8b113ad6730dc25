import { basename, dirname, join } from "node:path";
import { LIMITS } from "../../../experiment/limits.ts";
import type { ExperimentDocument } from "../../../protocol/run.ts";
import { languageOf } from "../../../protocol/source.ts";
import { readIfPresent } from "../../base/disk.ts";

/** How each language includes a source file from its own folder, and the extension that it leaves out. */
const INCLUDES: readonly (readonly [pattern: RegExp, ending: string])[] = [
  [/#\s*include\s*"(?:\.\/)?([^"/\\\0]+)"/g, ""],
  [/#\s*include\s*<([^>/\\\0]+)>/g, ""],
  [/\binclude(?:_str|_bytes)?!\s*\(\s*"(?:\.\/)?([^"/\\\0]+)"/g, ""],
  [/\bmod\s+(\w+)\s*;/g, ".rs"],
  [/\b(?:from|import)\s*["']\.\/([^"'/\\\0]+?)(?:\.ts)?["']/g, ".ts"],
];

/** What a copy of a read-only file is made from. A file that no longer exists has no bytes. */
export interface Original {
  readonly bytes: Uint8Array | undefined;
  /** The sources beside it that it includes, directly or not, by name. Their copies must keep these names. */
  readonly includes: ReadonlyMap<string, Uint8Array>;
}

/** Reads a file and its includes, with the document's unsaved text in place of the disk's. */
export async function readOriginal({ unsaved }: ExperimentDocument, path: string): Promise<Original> {
  const read = async (file: string): Promise<Uint8Array | undefined> =>
    unsaved?.[file] === undefined ? readIfPresent(file, LIMITS.uploadBytes) : Buffer.from(unsaved[file]);
  const bytes = await read(path);
  const includes = new Map<string, Uint8Array>();
  const pending = bytes && languageOf(path) ? [bytes] : [];
  for (const source of pending) {
    for (const name of includedNames(new TextDecoder().decode(source))) {
      if (includes.has(name) || name === basename(path)) continue;
      const included = await read(join(dirname(path), name)).catch(() => undefined);
      if (!included) continue;
      includes.set(name, included);
      pending.push(included);
    }
  }
  return { bytes, includes };
}

function includedNames(source: string): string[] {
  return INCLUDES.flatMap(([pattern, ending]) =>
    Array.from(source.matchAll(pattern), ([, name]) => name + ending),
  );
}
