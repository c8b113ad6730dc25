import { ByteReader } from "../../../compiler/wasm/byte-reader.ts";
import type { Section } from "../../../compiler/wasm/module.ts";
import { readSections } from "../../../compiler/wasm/sections.ts";

/** The magic number and the version. */
const MODULE_HEADER_BYTES = 8;

export function sectionsOf(bytes: Uint8Array): Section[] {
  return readSections(new ByteReader(bytes, MODULE_HEADER_BYTES));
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
