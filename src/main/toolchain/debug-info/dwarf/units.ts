import { type Attribute, IMPLICIT_CONSTANT, numberOf, readAttribute, tableItem, textOf } from "./forms.ts";
import { type ReadBudget, DwarfReader, type DwarfSections } from "./reader.ts";

export const TAG = { parameter: 0x05, structure: 0x13, inlinedCall: 0x1d, subprogram: 0x2e } as const;

// prettier-ignore
const ATTRIBUTE_NAMES = {
  0x03: "name", 0x10: "lineProgram", 0x11: "low", 0x12: "high", 0x1b: "folder", 0x3f: "external", 0x49: "type",
  0x55: "ranges", 0x57: "callColumn", 0x58: "callFile", 0x59: "callLine",
  0x6e: "linkageName", 0x72: "stringBase", 0x73: "addressBase", 0x74: "rangeBase",
  0x0b: "bytes", 0x0d: "bits", 0x37: "count", 0x38: "offset", 0x3e: "encoding",
} as const;

type AttributeName = (typeof ATTRIBUTE_NAMES)[keyof typeof ATTRIBUTE_NAMES];

/** A debugging information entry, with the attributes that are of use here. */
export type DebugEntry = { readonly tag: number; readonly depth: number } & {
  [Name in AttributeName]?: Attribute;
};

interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly fields: readonly { name?: AttributeName; form: number; constant?: Attribute }[];
}

const WANTED_TAGS = new Set<number>(Object.values(TAG));
const COMPILATION_UNIT = 1;

/** What one source file, with all that it includes, was compiled to. */
export class Unit {
  constructor(
    readonly sections: DwarfSections,
    readonly version: number,
    readonly root: DebugEntry,
    /** By offset in the unit, parents before their children. */
    readonly entries: ReadonlyMap<number, DebugEntry>,
  ) {}

  text(attribute: Attribute | undefined): string {
    return textOf(this.sections, attribute, numberOf(this.root.stringBase));
  }

  address(attribute: Attribute | undefined): number | undefined {
    return attribute?.kind === "address-index" ? this.addressAt(attribute.value) : numberOf(attribute);
  }

  addressAt(index: number): number {
    return tableItem(this.sections("addr"), numberOf(this.root.addressBase) ?? 0, index);
  }

  follow(attribute: Attribute | undefined): DebugEntry | undefined {
    return attribute?.kind === "unit-reference" ? this.entries.get(attribute.value) : undefined;
  }
}

/** Each unit keeps only its entries that have one of `tags`. */
export function* readUnits(
  sections: DwarfSections,
  budget: ReadBudget,
  tags: ReadonlySet<number> = WANTED_TAGS,
): Generator<Unit> {
  const section = new DwarfReader(sections("info"));
  while (!section.done) {
    const start = section.offset;
    const reader = section.unit();
    const version = reader.version();
    if (version === 5 && reader.byte() !== COMPILATION_UNIT) continue;
    const firstByte = version === 5 ? reader.byte() : undefined;
    const abbreviations = readAbbreviations(new DwarfReader(sections("abbrev"), reader.fixed(4)), budget);
    if ((firstByte ?? reader.byte()) !== 4) throw reader.malformed("addresses do not have 32 bits");
    const entries = readEntries(reader, start, abbreviations, budget, tags);
    const [root] = entries.values();
    if (root) yield new Unit(sections, version, root, entries);
  }
}

function readAbbreviations(reader: DwarfReader, budget: ReadBudget): Map<number, Abbreviation> {
  const abbreviations = new Map<number, Abbreviation>();
  const names: Readonly<Record<number, AttributeName>> = ATTRIBUTE_NAMES;
  for (let code = reader.variable(); code !== 0; code = reader.variable()) {
    const fields: Abbreviation["fields"][number][] = [];
    abbreviations.set(code, { tag: reader.variable(), hasChildren: reader.byte() !== 0, fields });
    for (;;) {
      budget.spend(reader);
      const [name, form] = [reader.variable(), reader.variable()];
      if (name === 0 && form === 0) break;
      const constant: Attribute | undefined =
        form === IMPLICIT_CONSTANT
          ? { kind: "number", value: Math.max(0, reader.variable(true)) }
          : undefined;
      fields.push({ name: names[name], form, constant });
    }
  }
  return abbreviations;
}

function readEntries(
  reader: DwarfReader,
  unitStart: number,
  abbreviations: ReadonlyMap<number, Abbreviation>,
  budget: ReadBudget,
  tags: ReadonlySet<number>,
): Map<number, DebugEntry> {
  const entries = new Map<number, DebugEntry>();
  const parentTags: number[] = [];
  for (let depth = 0; !reader.done;) {
    const offset = reader.offset - unitStart;
    const code = reader.variable();
    if (code === 0) {
      depth--;
      continue;
    }
    const abbreviation = abbreviations.get(code);
    if (!abbreviation) throw reader.malformed(`abbreviation ${code} is not defined`);
    budget.spend(reader, abbreviation.fields.length);
    const entry: DebugEntry = { tag: abbreviation.tag, depth };
    for (const { name, form, constant } of abbreviation.fields) {
      const attribute = constant ?? readAttribute(reader, form);
      if (name) entry[name] = attribute;
    }
    // The type of a function pointer has parameters too.
    const isOfType = entry.tag === TAG.parameter && parentTags[depth - 1] !== TAG.subprogram;
    if (entries.size === 0 || (tags.has(entry.tag) && !isOfType)) entries.set(offset, entry);
    if (abbreviation.hasChildren) parentTags[depth++] = entry.tag;
  }
  return entries;
}
