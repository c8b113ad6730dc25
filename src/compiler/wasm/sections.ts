import { ByteReader } from "./byte-reader.ts";
import { MODULE_LIMITS } from "./limits.ts";
import type { Section } from "./module.ts";
import { unsupported } from "./proposals.ts";

/** Sections' ids, in the order that a module must have them. */
export const SECTION_IDS = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  memory: 5,
  global: 6,
  export: 7,
  start: 8,
  element: 9,
  dataCount: 12,
  code: 10,
  data: 11,
} as const;

/** What an import or an export is, by its code. */
export const EXTERNAL_KINDS = ["function", "table", "memory", "global"] as const;

const TAG_SECTION = 13;
const ORDER: readonly number[] = Object.values(SECTION_IDS);

export function readSections(reader: ByteReader): Section[] {
  const sections: Section[] = [];
  let lastRank = 0;
  while (!reader.done) {
    const offset = reader.offset;
    const id = reader.byte();
    const rank = ORDER.indexOf(id);
    if (id === TAG_SECTION) throw unsupported(reader, offset, "a tag", "exception handling");
    if (rank < 0) throw reader.malformed(`unknown section ${id}`, offset);
    if (sections.length >= MODULE_LIMITS.listItems) {
      throw reader.refuse(`the module has more than ${MODULE_LIMITS.listItems} sections`, offset);
    }
    const payload = reader.sized();
    if (id === SECTION_IDS.custom) {
      const customName = payload.name();
      sections.push({ id, customName, start: payload.offset, end: payload.end });
      continue;
    }
    if (rank <= lastRank) throw reader.malformed(`section ${id} is repeated or out of order`, offset);
    lastRank = rank;
    const size = payload.end - payload.offset;
    if (id !== SECTION_IDS.data && size > MODULE_LIMITS.codeBytes) {
      const message = `the ${Object.keys(SECTION_IDS)[rank]} section has ${size} bytes; the limit is ${MODULE_LIMITS.codeBytes}`;
      throw reader.refuse(message, offset, "optimise the module, and export only the kernel");
    }
    sections.push({ id, start: payload.offset, end: payload.end });
  }
  return sections;
}

export function openSection(bytes: Uint8Array, section: Section | undefined): ByteReader | undefined {
  return section && new ByteReader(bytes, section.start, section.end);
}
