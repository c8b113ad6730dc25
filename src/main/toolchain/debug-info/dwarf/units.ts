// The tree of debugging information entries. Whatever else is read from DWARF starts from here.
import { lastAtMost } from "../../base/line-table.ts";
import { type Attribute, IMPLICIT_CONSTANT, numberOf, readAttribute, tableItem, textOf } from "./forms.ts";
import { type ReadBudget, DwarfReader, type DwarfSections } from "./reader.ts";

/** DWARF 5, table 7.3. */
// prettier-ignore
export const TAG = {
  array: 0x01, class: 0x02, enumeration: 0x04, parameter: 0x05, block: 0x0b, member: 0x0d, pointer: 0x0f,
  reference: 0x10, structure: 0x13, typedef: 0x16, union: 0x17, variant: 0x19, baseClass: 0x1c, inlinedCall: 0x1d,
  bounds: 0x21, scalar: 0x24, const: 0x26, enumerator: 0x28, subprogram: 0x2e, variantPart: 0x33, variable: 0x34,
  volatile: 0x35, restrict: 0x37, namespace: 0x39, rvalueReference: 0x42, atomic: 0x47,
} as const;

/** DWARF 5, table 7.5. Other attributes are passed over. */
// prettier-ignore
const ATTRIBUTE_NAMES = {
  0x02: "location", 0x03: "name", 0x0b: "bytes", 0x0c: "highBit", 0x0d: "bits", 0x10: "lineProgram", 0x11: "low",
  0x12: "high", 0x13: "language", 0x15: "discriminant", 0x16: "discriminantValue", 0x1b: "folder", 0x1c: "constant",
  0x2f: "upperBound", 0x31: "origin", 0x34: "artificial", 0x37: "count", 0x38: "offset", 0x3a: "file", 0x3b: "line",
  0x3c: "declaration", 0x3e: "encoding", 0x3f: "external", 0x40: "frameBase", 0x47: "specification", 0x49: "type",
  0x55: "ranges", 0x57: "callColumn", 0x58: "callFile", 0x59: "callLine", 0x6b: "bitOffset", 0x6e: "linkageName",
  0x72: "stringBase", 0x73: "addressBase", 0x74: "rangeBase", 0x8c: "locationBase", 0x2107: "vector",
} as const;

export type AttributeName = (typeof ATTRIBUTE_NAMES)[keyof typeof ATTRIBUTE_NAMES];

/** A debugging information entry, with the attributes that are of use here. */
export type DebugEntry = {
  readonly tag: number;
  readonly unit: Unit;
  readonly parent?: DebugEntry;
  readonly children: DebugEntry[];
} & { [Name in AttributeName]?: Attribute };

interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly fields: readonly { name?: AttributeName; form: number; constant?: Attribute }[];
}

interface UnitSource {
  readonly reader: DwarfReader;
  readonly abbreviations: ReadonlyMap<number, Abbreviation>;
  readonly budget: ReadBudget;
  /** All of the module's, and their offsets. */
  readonly units: readonly Unit[];
  readonly starts: readonly number[];
}

const COMPILATION_UNIT = 1;
/** Deeper than any program's scopes, and shallow enough for a recursive walk. */
const DEEPEST_ENTRY = 512;
/** An inlined copy refers to its abstract function, which may refer to a declaration. */
const LONGEST_REFERRAL = 4;

/** What one source file, with all that it includes, was compiled to. Only its root is read until more is asked for. */
export class Unit {
  readonly root: DebugEntry;
  private readonly byOffset: Map<number, DebugEntry> = new Map();
  private readonly parents: DebugEntry[] = [];

  constructor(
    readonly sections: DwarfSections,
    readonly version: number,
    /** Its offset in the section. */
    readonly start: number,
    private readonly source: UnitSource,
  ) {
    const root = this.readEntry();
    if (!root) throw source.reader.malformed("a unit is empty");
    this.root = root;
  }

  /** Parents come before their children. The root has its children only once this has been read. */
  get entries(): DebugEntry[] {
    return [...this.readRest().values()];
  }

  text(attribute: Attribute | undefined): string {
    return textOf(this.sections, attribute, numberOf(this.root.stringBase));
  }

  address(attribute: Attribute | undefined): number | undefined {
    return attribute?.kind === "address-index" ? this.addressAt(attribute.value) : numberOf(attribute);
  }

  addressAt(index: number): number {
    return tableItem(this.sections("addr"), numberOf(this.root.addressBase) ?? 0, index);
  }

  /** The entry that an attribute of this unit refers to. It may be in another unit. */
  follow(attribute: Attribute | undefined): DebugEntry | undefined {
    if (attribute?.kind === "unit-reference") return this.readRest().get(this.start + attribute.value);
    if (attribute?.kind !== "reference") return undefined;
    const { units, starts } = this.source;
    return units[lastAtMost(starts, attribute.value)]?.readRest().get(attribute.value);
  }

  private readRest(): ReadonlyMap<number, DebugEntry> {
    while (!this.source.reader.done) this.readEntry();
    return this.byOffset;
  }

  /** Undefined at the end of an entry's children. */
  private readEntry(): DebugEntry | undefined {
    const { parents } = this;
    const { reader, abbreviations, budget } = this.source;
    const { offset } = reader;
    const code = reader.variable();
    if (code === 0) return void parents.pop();
    const abbreviation = abbreviations.get(code);
    if (!abbreviation) throw reader.malformed(`abbreviation ${code} is not defined`);
    budget.spend(reader, abbreviation.fields.length);
    const entry: DebugEntry = { tag: abbreviation.tag, unit: this, parent: parents.at(-1), children: [] };
    for (const { name, form, constant } of abbreviation.fields) {
      const attribute = constant ?? readAttribute(reader, form);
      if (name) entry[name] = attribute;
    }
    entry.parent?.children.push(entry);
    this.byOffset.set(offset, entry);
    if (abbreviation.hasChildren && parents.push(entry) > DEEPEST_ENTRY)
      throw reader.malformed("its entries are nested too deeply");
    return entry;
  }
}

/** The entry that has the attribute for `entry`: itself, or what it is an inlined copy or the definition of. */
export function holderOf(entry: DebugEntry, name: AttributeName): DebugEntry | undefined {
  let holder: DebugEntry | undefined = entry;
  for (let steps = 0; holder && steps < LONGEST_REFERRAL; steps++) {
    if (holder[name]) return holder;
    holder = holder.unit.follow(holder.origin ?? holder.specification);
  }
  return undefined;
}

export function nameOf(entry: DebugEntry, attribute: "name" | "linkageName" = "name"): string {
  const holder = holderOf(entry, attribute);
  return holder?.unit.text(holder[attribute]) ?? "";
}

export function childrenOf({ children }: DebugEntry, ...tags: readonly number[]): DebugEntry[] {
  return children.filter(({ tag }) => tags.includes(tag));
}

/** Damaged information is a `CompileError`, here or when a unit's entries are first asked for. */
export function readUnits(sections: DwarfSections, budget: ReadBudget): Unit[] {
  const section = new DwarfReader(sections("info"));
  const units: Unit[] = [];
  const starts: number[] = [];
  while (!section.done) {
    const start = section.offset;
    const reader = section.unit();
    const version = reader.version();
    if (version === 5 && reader.byte() !== COMPILATION_UNIT) continue;
    const firstByte = version === 5 ? reader.byte() : undefined;
    const abbreviations = readAbbreviations(new DwarfReader(sections("abbrev"), reader.fixed(4)), budget);
    if ((firstByte ?? reader.byte()) !== 4) throw reader.malformed("addresses do not have 32 bits");
    if (reader.done) continue;
    units.push(new Unit(sections, version, start, { reader, abbreviations, budget, units, starts }));
    starts.push(start);
  }
  return units;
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
