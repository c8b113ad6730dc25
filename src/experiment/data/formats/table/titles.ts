import { DataError, type DataWarning } from "../../errors.ts";
import { MISSING_WORD } from "../names/missing.ts";
import { isNumber } from "./notation.ts";
import { SPREADSHEET_ERROR, type Row } from "./rows.ts";

export const MOST_TITLE_ROWS = 1000;
const DASH = /^[-–—]$/;

export interface DataStart {
  readonly first: Row;
  readonly warnings: DataWarning[];
}

/**
 * Data starts at the first row of numbers, or earlier if the rows just above it resemble data.
 * `isUnderHeadings` says that `rows` begin just below a row of headings.
 */
export function findDataStart(
  rows: Iterable<Row>,
  chosen: readonly number[] | undefined,
  isUnderHeadings: boolean,
): DataStart {
  const cellsOf = ({ cells }: Row): string[] => chosen?.map((column) => cells[column] ?? "") ?? cells;
  const seen: Row[] = [];
  let anchor = -1;
  for (const row of rows) {
    if (seen.push(row) > MOST_TITLE_ROWS) break;
    if (isCountingHeading(row.cells)) continue;
    if (
      !cellsOf(row)
        .slice(chosen ? 0 : indentOf(row))
        .every(isNumber)
    )
      continue;
    anchor = seen.length - 1;
    break;
  }
  if (anchor < 0 && chosen) return findDataStart(seen, undefined, isUnderHeadings);
  if (anchor < 0) return { first: firstAmongWords(seen), warnings: [] };

  const width = cellsOf(seen[anchor]!).length;
  const start =
    seen.findLastIndex(
      (row, at) => at < anchor && (isCountingHeading(row.cells) || !resemblesData(cellsOf(row), width)),
    ) + 1;
  // A row with a number that lies between the headings and the data may be data with a mistake in it.
  const headings = seen.findLastIndex(
    ({ cells }, at) => at < start && cells.length >= width && !cells.some(isNumber),
  );
  const stray = seen
    .slice(headings + 1, start)
    .find((row) => cellsOf(row).some(isNumber) && !isCountingHeading(row.cells));
  if ((headings < 0 && !isUnderHeadings) || !stray) return { first: seen[start]!, warnings: [] };
  const hasRemark =
    stray.cells.length > width &&
    cellsOf(seen[anchor]!).every((cell, at) => !cell || isNumber(stray.cells[at]!));
  if (hasRemark || (stray.cells.length > width && stray.cells.length === seen[headings]?.cells.length))
    return { first: stray, warnings: [] };
  const warning: DataWarning = {
    severity: "warning",
    message: `row ${stray.number} holds a number, but was passed over as a title`,
    help: `correct it if it is data; otherwise add "table": { "skip": ${seen[start]!.number - 1} }`,
  };
  return { first: seen[start]!, warnings: [warning] };
}

/** The first row of a table in which no row is all numbers, such as one with a column of names. */
function firstAmongWords(seen: readonly Row[]): Row {
  const hasValue = ({ cells }: Row): boolean => !isCountingHeading(cells) && cells.some(startsLikeNumber);
  const last = seen.findLast(hasValue);
  if (!last) throw new DataError("there are no rows of numbers");
  let start = seen.findIndex(
    (row) => hasValue(row) && (row.cells.length === last.cells.length || row.width === last.width),
  );
  // Earlier rows may be shorter because they have no remark, or may lack every value.
  const numberColumns = [...last.cells.keys()].filter((column) => isNumber(last.cells[column]!));
  const belongs = ({ cells, width }: Row): boolean =>
    numberColumns.length > 0 &&
    width > numberColumns.at(-1)! &&
    !isCountingHeading(cells) &&
    (cells.some(isNumber) || !cells.some((cell) => DASH.test(cell))) &&
    numberColumns.every((column) => isNumber(cells[column] ?? "") || isMissing(cells[column] ?? ""));
  const headings = seen.findLastIndex((row, at) => at < start && !belongs(row));
  if (headings >= 0 && seen[headings]!.cells.length >= last.cells.length) start = headings + 1;
  return seen[start]!;
}

/** Whether cells above the first row of numbers, which has `width` cells, may be data with a mistake in it. */
function resemblesData(cells: readonly string[], width: number): boolean {
  const numbers = cells.filter(isNumber).length;
  const isAllMissing = cells.every(isMissing) && cells.some((cell) => cell !== "" && !DASH.test(cell));
  if (cells.length !== width) return isAllMissing || numbers * 2 > cells.filter(Boolean).length;
  // A row of dashes is a rule, or says that there are no units. One dash alone may be a missing value.
  const isValue = (cell: string): boolean =>
    startsLikeNumber(cell) || (cell !== "" && isMissing(cell) && (width === 1 || !DASH.test(cell)));
  return numbers > 0 || isAllMissing || cells.every(isValue);
}

/** A number, perhaps with a slip or a unit in it, but not a date or a phrase. */
export function startsLikeNumber(cell: string): boolean {
  return (
    isNumber(cell) || (/^[-+(<>~$€£]?\.?\d\S*( \S{1,3})?$/.test(cell) && !/^\d+[-/:]\d+[-/:]\d/.test(cell))
  );
}

/** An empty cell, a dash, `NA` or a spreadsheet's `#N/A`. */
export function isMissing(cell: string): boolean {
  return cell === "" || MISSING_WORD.test(cell) || DASH.test(cell) || SPREADSHEET_ERROR.test(cell);
}

/** pandas heads unnamed columns `,0,1,2`, above its index. */
function isCountingHeading(cells: readonly string[]): boolean {
  return cells.length > 1 && cells.every((cell, column) => cell === (column === 0 ? "" : String(column - 1)));
}

export function indentOf({ cells }: Row): number {
  return Math.max(0, cells.findIndex(Boolean));
}
