// The functions, blocks and inlined calls of a program, with their variables. Addresses become module offsets here.
import type { DataType } from "../../../../common/data-type.ts";
import type { ByteRange, Section } from "../../../../compiler/wasm/module.ts";
import { SECTION_IDS } from "../../../../compiler/wasm/sections.ts";
import type { SourceLocation } from "../../../../protocol/source.ts";
import type { SourceFinder } from "../../base/line-table.ts";
import { bigintOf, numberOf } from "./forms.ts";
import { readLineProgram } from "./line-program.ts";
import { constantValue, type Location, readLocations } from "./locations.ts";
import { rangesOf } from "./ranges.ts";
import { DwarfReader, ReadBudget, sectionsByName } from "./reader.ts";
import { TypeReader } from "./types.ts";
import { childrenOf, type DebugEntry, holderOf, nameOf, readUnits, TAG, type Unit } from "./units.ts";

export interface SourceVariable {
  readonly name: string;
  /** Where it is declared, or 0. */
  readonly line: number;
  readonly isParameter: boolean;
  readonly type: DataType;
  /** Elsewhere it is optimised out. */
  readonly locations: readonly Location[];
}

/** A function, a block or an inlined call. */
export interface SourceScope {
  readonly ranges: readonly ByteRange[];
  readonly variables: readonly SourceVariable[];
  readonly inner: readonly SourceScope[];
  /** Absent for a block. `isOwn` says that it is written in one of the user's files. */
  readonly callee?: { readonly name: string; readonly isOwn: boolean };
  /** Where an inlined call is made, if that is in one of the user's files. */
  readonly site?: SourceLocation;
}

export interface SourceFunction extends SourceScope {
  readonly frameBase: readonly Location[];
}

export interface SourceScopes {
  readonly functions: readonly SourceFunction[];
  /** Those that the user's files declare outside any function. */
  readonly globals: readonly SourceVariable[];
}

/** Reads the functions whose code `wanted` accepts, and the globals of their units. Damage is a `CompileError`. */
export function readScopes(
  bytes: Uint8Array,
  sections: readonly Section[],
  find: SourceFinder,
  wanted: (code: ByteRange) => boolean,
): SourceScopes {
  const budget = new ReadBudget(bytes.length);
  const code = sections.find(({ id }) => id === SECTION_IDS.code) ?? { start: 0, end: 0 };
  const reader = new ScopeReader(code, find, budget);
  const [functions, globals]: [SourceFunction[], SourceVariable[]] = [[], []];
  for (const unit of readUnits(sectionsByName(bytes, sections), budget)) {
    if (!reader.rangesOf(unit.root).some(wanted)) continue;
    for (const entry of unit.entries) {
      if (entry.tag === TAG.subprogram && reader.rangesOf(entry).some(wanted)) {
        functions.push({ ...reader.scope(entry), frameBase: reader.locations(entry, "frameBase") });
      } else if (entry.tag === TAG.variable && isOutsideFunctions(entry) && reader.isOwn(entry)) {
        globals.push(...reader.variable(entry).filter(({ locations }) => locations.length > 0));
      }
    }
  }
  return { functions, globals };
}

function isOutsideFunctions({ parent, unit }: DebugEntry): boolean {
  return parent === unit.root || parent?.tag === TAG.namespace;
}

class ScopeReader {
  private readonly types = new TypeReader();
  private readonly files = new Map<Unit, (string | undefined)[]>();

  constructor(
    private readonly code: ByteRange,
    private readonly find: SourceFinder,
    private readonly budget: ReadBudget,
  ) {}

  /** The linker leaves a function that it dropped at address 0, or far past the code. */
  rangesOf(entry: DebugEntry): ByteRange[] {
    return rangesOf(entry.unit, entry, this.budget)
      .map((range) => this.inModule(range))
      .filter(({ start, end }) => start > this.code.start && start < end && end <= this.code.end);
  }

  scope(entry: DebugEntry): SourceScope {
    const declared = childrenOf(entry, TAG.parameter, TAG.variable);
    // An inlined copy leaves out the variables that have no place in it, and the static ones.
    const copied = new Set(declared.map(({ unit, origin }) => unit.follow(origin)));
    const abstract = entry.unit.follow(entry.origin);
    const others = abstract ? childrenOf(abstract, TAG.parameter, TAG.variable) : [];
    this.budget.spend(new DwarfReader(new Uint8Array()), others.length);
    const [file, line] = [this.fileOf(entry, "callFile"), numberOf(entry.callLine)];
    return {
      ranges: this.rangesOf(entry),
      variables: [...declared, ...others.filter((each) => !copied.has(each))].flatMap((each) =>
        this.variable(each),
      ),
      inner: childrenOf(entry, TAG.block, TAG.inlinedCall).map((child) => this.scope(child)),
      callee: entry.tag === TAG.block ? undefined : { name: nameOf(entry), isOwn: this.isOwn(entry) },
      site: file && line ? { file, line, column: numberOf(entry.callColumn) ?? 0 } : undefined,
    };
  }

  variable(entry: DebugEntry): SourceVariable[] {
    const name = nameOf(entry);
    if (!name || entry.declaration) return [];
    const constant = entry.constant?.kind === "block" ? entry.constant.bytes : bigintOf(entry.constant);
    const locations =
      constant === undefined
        ? this.locations(entry, "location")
        : [{ start: 0, end: Infinity, operations: constantValue(constant) }];
    const line = numberOf(holderOf(entry, "line")?.line) ?? 0;
    return [
      { name, line, isParameter: entry.tag === TAG.parameter, type: this.types.typeOf(entry), locations },
    ];
  }

  locations(entry: DebugEntry, name: "location" | "frameBase"): Location[] {
    return readLocations(entry.unit, entry[name], this.budget).map((location) => this.inModule(location));
  }

  isOwn(entry: DebugEntry): boolean {
    const holder = holderOf(entry, "file");
    return holder !== undefined && this.fileOf(holder, "file") !== undefined;
  }

  private inModule<Range extends ByteRange>(range: Range): Range {
    return { ...range, start: this.code.start + range.start, end: this.code.start + range.end };
  }

  private fileOf(entry: DebugEntry, name: "file" | "callFile"): string | undefined {
    const { unit } = entry;
    const [index, program] = [numberOf(entry[name]), numberOf(unit.root.lineProgram)];
    if (index === undefined || program === undefined) return undefined;
    if (!this.files.has(unit))
      this.files.set(unit, readLineProgram(unit, program, this.budget).files.map(this.find));
    return this.files.get(unit)![index];
  }
}
