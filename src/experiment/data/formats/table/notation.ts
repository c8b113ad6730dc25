import { DataError, quote } from "../../errors.ts";
import type { Scalar } from "../../number-types.ts";
import { parseNumber } from "../../values.ts";
import type { Row, Separator } from "./rows.ts";

export type DecimalMark = "." | ",";

const GROUPED: Record<DecimalMark, RegExp> = {
  ".": /^[-+\u2212]?[1-9]\d{0,2}(?:(?:[,'’\s]\d{3})+|(?:,\d\d)+,\d{3})(?:\.\d*)?$/,
  ",": /^[-+\u2212]?[1-9]\d{0,2}(?:[.'’\s]\d{3})+(?:,\d*)?$/,
};

/** A cell's number, with or without marks between its thousands. */
export function parseCell(cell: string, decimal: DecimalMark): Scalar | undefined {
  if (decimal === ".")
    return (
      parseNumber(cell) ?? (GROUPED["."].test(cell) ? parseNumber(cell.replace(/[,'’\s]/g, "")) : undefined)
    );
  const plain = GROUPED[","].test(cell) ? cell.replace(/[.'’\s]/g, "") : cell;
  return plain.includes(".") ? undefined : parseNumber(plain.replace(",", "."));
}

export function isNumber(cell: string): boolean {
  return (parseCell(cell, ".") ?? parseCell(cell, ",")) !== undefined;
}

/** Detects the file's decimal mark from the first cell that can be read in only one way. */
export function detectDecimalMark(rows: Iterable<Row>, separator: Separator): DecimalMark {
  let doubtful: { cell: string; number: number } | undefined;
  const [columnsWithWholes, columnsWithZeros] = [new Set<number>(), new Set<number>()];
  for (const { cells, number } of rows) {
    for (const [column, cell] of cells.entries()) {
      if (!/[.,]/.test(cell)) {
        if (/\d$/.test(cell)) columnsWithWholes.add(column);
        continue;
      }
      const [withPoint, withComma] = [parseCell(cell, "."), parseCell(cell, ",")];
      if (withPoint === undefined && withComma === undefined) continue;
      if (withPoint === undefined || withComma === undefined) return withPoint === undefined ? "," : ".";
      doubtful ??= { cell, number };
      if (cell.endsWith("0")) columnsWithZeros.add(column);
    }
  }
  // Spreadsheets put semicolons between cells because the comma is their decimal mark.
  const usual = separator === ";" ? "," : ".";
  // A column that holds both 30 and 1.000 has no fixed number of decimals, so its mark probably separates thousands.
  const looksGrouped =
    separator !== "," && [...columnsWithZeros].some((column) => columnsWithWholes.has(column));
  if (!doubtful || (doubtful.cell.includes(usual) && !looksGrouped)) return usual;
  throw new DataError(
    `row ${doubtful.number}: the mark in ${quote(doubtful.cell)} could separate decimals or thousands`,
    'name the decimal mark: "table": { "decimal": "." } or "table": { "decimal": "," }',
  );
}
