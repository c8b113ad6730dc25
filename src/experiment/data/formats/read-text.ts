import type { BufferContents } from "../chunks.ts";
import { decodeStrictly } from "../code-pages.ts";
import { LEGACY_ENCODINGS } from "../encoding-names.ts";
import { DataError } from "../errors.ts";
import type { ContentsSpec } from "../schema.ts";
import { decodeText, legacyEncodingOf } from "../text.ts";

const SAMPLE_BYTES = 2 ** 16;

/** Reads a table or JSON, in whatever encoding it has. */
export async function readText(
  bytes: Uint8Array,
  format: "table" | "json",
  spec: ContentsSpec,
): Promise<BufferContents> {
  const encoding = spec.table?.encoding ?? encodingFromNames(bytes, spec);
  const text = decodeText(bytes, encoding);
  if (text.includes("\0"))
    throw new DataError(
      "the file is not text",
      'save a spreadsheet as CSV; for raw bytes, use "format": "bin"',
    );
  if (format === "json" || /^\s*\[[\s[]*[-\d]/.test(text))
    return (await import("./json/read.ts")).readJson(text, spec);
  const { readTable } = await import("./table/read.ts");
  return readTable(text, spec, () => (encoding ? undefined : legacyEncodingOf(bytes)));
}

/**
 * A heading is too short to detect a code page from, but only the right one spells the names that the buffer
 * asks for.
 */
function encodingFromNames(bytes: Uint8Array, { table, array }: ContentsSpec): string | undefined {
  const fold = (text: string): string => text.normalize("NFKC").toLowerCase();
  const names = [...(table?.columns ?? []), array ?? ""]
    .map(String)
    .filter((name) => /\P{ASCII}/u.test(name));
  const guessed = names.length > 0 ? legacyEncodingOf(bytes) : undefined;
  if (!guessed) return undefined;
  // It ends at a line end, so that no character is cut in two.
  const start = bytes.subarray(0, bytes.indexOf(0x0a, SAMPLE_BYTES) + 1 || bytes.length);
  return [guessed, ...Object.keys(LEGACY_ENCODINGS)].find((encoding) => {
    const text = fold(decodeStrictly(start, encoding) ?? "");
    return names.every((name) => text.includes(fold(name).trim()));
  });
}
