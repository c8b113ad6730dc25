import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { decodeText } from "../../../experiment/data/text.ts";
import { LIMITS } from "../../../experiment/limits.ts";
import type { Revision, SaveResult, TextFile } from "../../../protocol/files.ts";
import type { FileAccess } from "./access.ts";
import { readIfPresent, readLimited, saves, writeAtomically } from "../../base/disk.ts";

const NOT_ASCII = /[\u0080-\uffff]/g;
const SHIFT_JIS_UNIT = /[\x81-\x9f\xe0-\xfc]?./gs;
const DOUBLE_BYTE_UNIT = /[\x81-\xfe]?./gs;

export async function readTextFile(access: FileAccess, name: string): Promise<TextFile> {
  const path = await access.forReading(name);
  const bytes = await readLimited(path, LIMITS.kernelBytes);
  return {
    path,
    text: decodeText(bytes),
    revision: revisionOf(bytes),
    readOnly: await access.isReadOnly(path),
    ...((await access.isNew(path)) && { isNew: true }),
    ...((await access.isHeader(path)) && { isHeader: true }),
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
 * Encodes `text` with the old file's line ends and legacy code page. The code page was only guessed,
 * so reversing the same mapping is the only way to keep the file's comments intact. Any other file, or
 * text that the code page cannot hold, becomes UTF-8.
 */
function encodeLike(old: Uint8Array, text: string): Uint8Array {
  const oldText = decodeText(old);
  const usesCrlf = oldText.includes("\r\n") && !/(?<!\r)\n/.test(oldText);
  const lines = usesCrlf ? text.replace(/\r?\n/g, "\r\n") : text;
  const codes = isUtf8(old) ? undefined : legacyCodes(old, oldText);
  if (!codes || !(lines.match(NOT_ASCII) ?? []).every((character) => codes.has(character)))
    return Buffer.from(lines);
  return Buffer.from(
    lines.replace(NOT_ASCII, (character) => codes.get(character)!),
    "latin1",
  );
}

/** The bytes, as Latin-1 text, that each character was read from. A file in UTF-16 or UTF-32 has none. */
function legacyCodes(bytes: Uint8Array, text: string): Map<string, string> | undefined {
  const raw = Buffer.from(bytes).toString("latin1");
  for (const units of [raw, raw.match(SHIFT_JIS_UNIT), raw.match(DOUBLE_BYTE_UNIT)]) {
    if (units?.length !== text.length) continue;
    const codes = new Map<string, string>();
    for (let index = 0; index < text.length; index++) codes.set(text[index]!, units[index]!);
    // The wrong pattern can give the right count by chance, so the codes must reproduce the file.
    if (text.replace(NOT_ASCII, (character) => codes.get(character)!) === raw) return codes;
  }
  return undefined;
}
