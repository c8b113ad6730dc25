import { ByteReader } from "../../../compiler/wasm/byte-reader.ts";
import { unsignedLeb128 } from "../../../compiler/wasm/leb128.ts";
import type { Section } from "../../../compiler/wasm/module.ts";
import { readSections } from "../../../compiler/wasm/sections.ts";

/** The magic number and the version. */
const MODULE_HEADER_BYTES = 8;

export function sectionsOf(bytes: Uint8Array): Section[] {
  return readSections(new ByteReader(bytes, MODULE_HEADER_BYTES));
}

/** The module with other contents in one of its sections. */
export function withPayload(
  bytes: Uint8Array,
  { id, customName, end }: Section,
  payload: readonly number[],
): Uint8Array {
  const start = sectionsOf(bytes).findLast((section) => section.end < end)?.end ?? MODULE_HEADER_BYTES;
  const contents = [...(customName === undefined ? [] : encodeName(customName)), ...payload];
  const section = Uint8Array.from([id, ...unsignedLeb128(contents.length), ...contents]);
  return Buffer.concat([bytes.subarray(0, start), section, bytes.subarray(end)]);
}

export function encodeName(name: string): number[] {
  const text = Buffer.from(name);
  return [...unsignedLeb128(text.length), ...text];
}

/** Drops what only a debugger or a linker reads. Code keeps its offsets, as these sections come after it. */
export function withoutDebugSections(bytes: Uint8Array): Uint8Array {
  const kept = [bytes.subarray(0, MODULE_HEADER_BYTES)];
  let start = MODULE_HEADER_BYTES;
  for (const { customName, end } of sectionsOf(bytes)) {
    if (customName === undefined || customName === "name") kept.push(bytes.subarray(start, end));
    start = end;
  }
  return new Uint8Array(Buffer.concat(kept));
}
