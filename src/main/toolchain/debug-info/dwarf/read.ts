// This folder reads DWARF. This file finds the source line of each instruction, and the entries of exported functions.
import type { ByteRange, Section } from "../../../../compiler/wasm/module.ts";
import { SECTION_IDS } from "../../../../compiler/wasm/sections.ts";
import type { SourceLocation } from "../../../../protocol/source.ts";
import { lastAtMost, type LineRow, type SourceFinder } from "../../base/line-table.ts";
import { numberOf } from "./forms.ts";
import { readLineProgram } from "./line-program.ts";
import { rangesOf } from "./ranges.ts";
import { ReadBudget, DwarfReader, sectionsByName } from "./reader.ts";
import { type DebugEntry, holderOf, nameOf, readUnits, TAG, type Unit } from "./units.ts";

export interface DwarfInfo {
  readonly rows: LineRow[];
  /** The entries of the functions in `wanted`. */
  readonly functions: Map<string, DebugEntry>;
}

const LARGEST_LINE = 2 ** 32 - 1;

/**
 * Reads DWARF 2 to 5. Code inlined from a file that `find` does not know gets the location of its
 * call. Damaged information is a `CompileError`.
 */
export function readDwarf(
  bytes: Uint8Array,
  moduleSections: readonly Section[],
  find: SourceFinder,
  wanted: ReadonlySet<string>,
): DwarfInfo {
  const sections = sectionsByName(bytes, moduleSections);
  const code = moduleSections.find(({ id }) => id === SECTION_IDS.code) ?? { start: 0, end: 0 };
  const budget = new ReadBudget(bytes.length);
  const info: DwarfInfo = { rows: [], functions: new Map() };
  for (const unit of readUnits(sections, budget)) {
    const rows = rowsOf(unit, code, find, budget);
    // Most of a Rust module's information is about the standard library, whose entries then stay unread.
    if (!rows) continue;
    for (const row of rows) info.rows.push(row);
    collectFunctions(unit, wanted, info.functions);
  }
  // One function can start where another ends, and then the start must count.
  info.rows.sort((left, right) => Number(left.location !== undefined) - Number(right.location !== undefined));
  return info;
}

/** Undefined for a unit that has none of the files that `find` knows. */
function rowsOf(unit: Unit, code: ByteRange, find: SourceFinder, budget: ReadBudget): LineRow[] | undefined {
  const offset = numberOf(unit.root.lineProgram);
  if (offset === undefined) return [];
  const program = readLineProgram(unit, offset, budget);
  const files = program.files.map(find);
  if (!program.files.some((name, index) => name && files[index] !== undefined)) return undefined;
  const place = (index: number = -1, line: number = 0, column: number = 0): SourceLocation | undefined => {
    const file = files[index];
    return file === undefined || line <= 0 || line > LARGEST_LINE ? undefined : { file, line, column };
  };
  // The linker leaves the rows of a function that it dropped, at address 0 or far past the code.
  const isCode = ({ start, end }: ByteRange): boolean => start > 0 && end <= code.end - code.start;

  const own = new Map<number, SourceLocation | undefined>();
  for (const sequence of program.run()) {
    const end = sequence.at(-1)?.address ?? 0;
    if (!isCode({ start: sequence[0]?.address ?? 0, end })) continue;
    for (const { address, file, line, column } of sequence) {
      if (address < end) own.set(address, place(file, line, column));
    }
    if (!own.has(end)) own.set(end, undefined);
  }

  const addresses = [...own.keys()].sort((left, right) => left - right);
  const callers = new Array<SourceLocation | undefined>(addresses.length);
  const reader = new DwarfReader(unit.sections("info"));
  // Inner calls come after outer ones, and so replace them.
  for (const entry of unit.entries) {
    if (entry.tag !== TAG.inlinedCall) continue;
    const caller = place(numberOf(entry.callFile), numberOf(entry.callLine), numberOf(entry.callColumn));
    for (const { start, end } of caller ? rangesOf(unit, entry, budget).filter(isCode) : []) {
      const [first, last] = [lastAtMost(addresses, start - 1) + 1, lastAtMost(addresses, end - 1)];
      budget.spend(reader, Math.max(0, last - first));
      callers.fill(caller, first, last + 1);
    }
  }
  return addresses.map((address, index) => ({
    offset: code.start + address,
    location: own.get(address) ?? callers[index],
  }));
}

function collectFunctions(unit: Unit, wanted: ReadonlySet<string>, found: Map<string, DebugEntry>): void {
  for (const entry of unit.entries) {
    if (entry.tag !== TAG.subprogram || entry.declaration || entry.origin) continue;
    const names = holderOf(entry, "external") ? [nameOf(entry, "linkageName"), nameOf(entry)] : [];
    const name = names.find((text) => wanted.has(text));
    // A method or an overload can have the plain name of another function's symbol.
    if (name && (!found.has(name) || name === (names[0] || names[1]))) found.set(name, entry);
  }
}
