import { isNumber } from "./notation.ts";
import { SPREADSHEET_ERROR, type Row } from "./rows.ts";

const MISSING = /^(na|n\/a|null|none|nil|\?)$/i;
const DASHES = /^[-–—]+$/;

/** Whether cells above the first row of numbers, which has `width` cells, may be data with a mistake in it. */
export function resemblesData(cells: readonly string[], width: number): boolean {
  if (isCountingHeading(cells)) return false;
  const numbers = cells.filter(isNumber).length;
  if (cells.length !== width) return numbers * 2 > cells.filter(Boolean).length;
  // A row of dashes is a rule, or says that there are no units. One dash alone may be a missing value.
  const isValue = (cell: string): boolean =>
    startsLikeNumber(cell) ||
    MISSING.test(cell) ||
    SPREADSHEET_ERROR.test(cell) ||
    (width === 1 && cell.length === 1 && DASHES.test(cell));
  return numbers > 0 || cells.every(isValue);
}

/** A number, perhaps with a slip or a unit in it, but not a date or a phrase. */
export function startsLikeNumber(cell: string): boolean {
  return (
    isNumber(cell) || (/^[-+(<>~$€£]?\.?\d\S*( \S{1,3})?$/.test(cell) && !/^\d+[-/:]\d+[-/:]\d/.test(cell))
  );
}

/** The columns that hold words and never a digit, such as names or remarks. Leaving them out loses no number. */
export function findLabelColumns(rows: Iterable<Row>, start: number, width: number): Set<number> {
  const [worded, others] = [new Set<number>(), new Set<number>()];
  for (const { number, cells } of rows) {
    if (number < start) continue;
    if (cells.length > width) return new Set();
    cells.forEach((cell, column) => {
      const isValue = /\d/.test(cell) || isNumber(cell) || MISSING.test(cell) || SPREADSHEET_ERROR.test(cell);
      if (isValue) others.add(column);
      else if (/\p{L}/u.test(cell)) worded.add(column);
    });
  }
  return new Set([...worded].filter((column) => !others.has(column)));
}

/** pandas heads unnamed columns `,0,1,2`, above its column of row numbers. */
export function isCountingHeading(cells: readonly string[]): boolean {
  return cells.length > 1 && cells.every((cell, column) => cell === (column === 0 ? "" : String(column - 1)));
}

/** Whether the first column holds only row numbers, as pandas and R write under an empty heading. */
export function countsRows(rows: Iterable<Row>, start: number): boolean {
  let next: number | undefined;
  for (const { number, cells } of rows) {
    if (number < start) continue;
    next ??= cells[0] === "1" ? 1 : 0;
    if (cells[0] !== String(next++)) return false;
  }
  return next !== undefined;
}
