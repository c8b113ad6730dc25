import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { decodeText } from "../../../experiment/data/text.ts";
import { LIMITS } from "../../../experiment/limits.ts";
import type { Revision, SaveResult, TextFile } from "../../../protocol/files.ts";
import type { FileAccess } from "./access.ts";
import { readIfPresent, readLimited, saves, writeAtomically } from "./disk.ts";

export async function readTextFile(access: FileAccess, name: string): Promise<TextFile> {
  const path = await access.forReading(name);
  const bytes = await readLimited(path, LIMITS.kernelBytes);
  return {
    path,
    text: decodeText(bytes),
    revision: revisionOf(bytes),
    readOnly: await access.isReadOnly(path),
  };
}

export function writeTextFile(
  access: FileAccess,
  name: string,
  text: string,
  expected: Revision,
): Promise<SaveResult> {
  return saves.take(async () => {
    const path = await access.forWriting(name);
    const old = await readIfPresent(path, LIMITS.kernelBytes);
    if (revisionOf(old) !== expected) return { conflict: true, revision: revisionOf(old) };
    const bytes = old ? encodeLike(old, text) : Buffer.from(text);
    await writeAtomically(path, bytes);
    return { conflict: false, revision: revisionOf(bytes) };
  });
}

export function revisionOf(bytes: Uint8Array | undefined): Revision {
  return bytes ? createHash("sha256").update(bytes).digest("hex") : null;
}

/**
 * Keeps a file's line ends, and its legacy code page: that was read as Windows-1252, whichever it was, so
 * only the same way back leaves its comments as they were. Any other file becomes UTF-8.
 */
function encodeLike(old: Uint8Array, text: string): Uint8Array {
  const oldText = decodeText(old);
  const usesCrlf = oldText.includes("\r\n") && !/(?<!\r)\n/.test(oldText);
  const lines = usesCrlf ? text.replace(/\r?\n/g, "\r\n") : text;
  if (isUtf8(old) || oldText.length !== old.length) return Buffer.from(lines);

  const highHalf = decodeText(Uint8Array.from({ length: 128 }, (_, index) => 128 + index));
  const codes = new Map(
    [...highHalf].map((character, index) => [character, String.fromCharCode(128 + index)]),
  );
  let fits = true;
  const narrow = lines.replace(
    /[\u0080-\uffff]/g,
    (character) => codes.get(character) ?? ((fits = false), ""),
  );
  return fits ? Buffer.from(narrow, "latin1") : Buffer.from(lines);
}
