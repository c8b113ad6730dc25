import { ByteReader } from "../../compiler/wasm/byte-reader.ts";
import type { Section } from "../../compiler/wasm/module.ts";
import { readSections } from "../../compiler/wasm/sections.ts";

/** The magic number and the version. */
const MODULE_HEADER_BYTES = 8;

export function sectionsOf(bytes: Uint8Array): Section[] {
  return readSections(new ByteReader(bytes, MODULE_HEADER_BYTES));
}
