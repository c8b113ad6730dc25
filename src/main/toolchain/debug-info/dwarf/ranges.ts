import type { ByteRange } from "../../../../compiler/wasm/module.ts";
import { numberOf, tableItem } from "./forms.ts";
import { type ReadBudget, DwarfReader } from "./reader.ts";
import type { DebugEntry, Unit } from "./units.ts";

const NEW_BASE = 0xffffffff;

/** The addresses of an entry's code. */
export function rangesOf(unit: Unit, { low, high, ranges }: DebugEntry, budget: ReadBudget): ByteRange[] {
  const start = unit.address(low);
  const end = unit.address(high);
  if (start !== undefined && end !== undefined)
    return [{ start, end: high?.kind === "number" ? start + end : end }];
  const offset = numberOf(ranges);
  if (offset === undefined) return [];
  if (unit.version < 5) return readPairs(new DwarfReader(unit.sections("ranges"), offset), unit, budget);
  const section = unit.sections("rnglists");
  const table = numberOf(unit.root.rangeBase) ?? 0;
  const list = ranges?.kind === "list-index" ? table + tableItem(section, table, offset) : offset;
  return readRangeList(new DwarfReader(section, list), unit, budget);
}

function readPairs(reader: DwarfReader, unit: Unit, budget: ReadBudget): ByteRange[] {
  const ranges: ByteRange[] = [];
  for (let base = unit.address(unit.root.low) ?? 0; ; budget.spend(reader)) {
    const [start, end] = [reader.fixed(4), reader.fixed(4)];
    if (start === 0 && end === 0) return ranges;
    if (start === NEW_BASE) base = end;
    else ranges.push({ start: base + start, end: base + end });
  }
}

/** DWARF 5, section 2.17.3. */
function readRangeList(reader: DwarfReader, unit: Unit, budget: ReadBudget): ByteRange[] {
  const ranges: ByteRange[] = [];
  const indexed = (): number => unit.addressAt(reader.variable());
  const withLength = (start: number): ByteRange => ({ start, end: start + reader.variable() });
  for (let base = unit.address(unit.root.low) ?? 0; ; budget.spend(reader)) {
    const kind = reader.byte();
    if (kind === 0) return ranges;
    if (kind === 1) base = indexed();
    else if (kind === 2) ranges.push({ start: indexed(), end: indexed() });
    else if (kind === 3) ranges.push(withLength(indexed()));
    else if (kind === 4) ranges.push({ start: base + reader.variable(), end: base + reader.variable() });
    else if (kind === 5) base = reader.fixed(4);
    else if (kind === 6) ranges.push({ start: reader.fixed(4), end: reader.fixed(4) });
    else if (kind === 7) ranges.push(withLength(reader.fixed(4)));
    else throw reader.malformed(`range kind ${kind} is unknown`);
  }
}
