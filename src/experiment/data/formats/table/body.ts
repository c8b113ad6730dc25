import type { Field } from "../../element-type.ts";
import { DataError, quote } from "../../errors.ts";
import type { TableOptions } from "../../schema.ts";
import { isNumber } from "./notation.ts";
import { SPREADSHEET_ERROR, type Row } from "./rows.ts";

/** Where a table's numbers are. */
export interface Body {
  /** The number of the first row of data. */
  readonly start: number;
  readonly headings: readonly string[];
  /** The columns to read, from 0. Undefined for all of them, from `firstColumn` on. */
  readonly columns?: readonly number[];
  readonly firstColumn: number;
}

const MISSING = /^(na|n\/a|null|none|nil|-+|\?)$/i;
const MOST_TITLE_ROWS = 1000;

/** Finds the first row of numbers. A row above it is a title only if it cannot be data with a mistake in it. */
export function findBody(rows: () => Iterable<Row>, fields: readonly Field[], options: TableOptions): Body {
  const above: Row[] = [];
  let named: number[] | undefined;
  for (const row of rows()) {
    const chosen = options.columns && (named ?? positionsIn(undefined, options.columns));
    const cells = chosen ? chosen.map((column) => row.cells[column] ?? "") : row.cells.slice(indentOf(row));
    if ((chosen || !options.columns) && cells.every(isNumber) && !isIndexHeading(row, rows)) {
      const suspect = above.slice(above.findLastIndex((each) => !resemblesData(each, row, chosen)) + 1)[0];
      const headings = above
        .slice(0, suspect && above.indexOf(suspect))
        .findLast(({ cells }) => cells.length >= row.cells.length);
      return describe(suspect ?? row, headings?.cells ?? [], chosen, fields, rows);
    }
    named ??= options.columns && positionsIn(row, options.columns);
    if (above.push(row) === MOST_TITLE_ROWS) break;
  }

  if (options.columns && !named && !positionsIn(undefined, options.columns)) {
    throw new DataError(
      `no row has the headings ${options.columns.map((name) => quote(String(name))).join(", ")}`,
      'spell "columns" as the file does, or give positions from 1',
    );
  }
  // Reading from the likeliest row names the first cell that is not a number.
  const likeliest = above.findIndex(
    ({ cells }) => cells.some(startsLikeNumber) && cells.length === above.at(-1)!.cells.length,
  );
  if (likeliest < 0) throw new DataError("there are no rows of numbers");
  const chosen = options.columns && (named ?? positionsIn(undefined, options.columns));
  return describe(above[likeliest]!, above[likeliest - 1]?.cells ?? [], chosen, fields, rows);
}

function describe(
  first: Row,
  headings: readonly string[],
  chosen: number[] | undefined,
  fields: readonly Field[],
  rows: () => Iterable<Row>,
): Body {
  const start = first.number;
  let firstColumn = indentOf(first);
  if (firstColumn > 0)
    for (const row of rows()) if (row.number > start) firstColumn = Math.min(firstColumn, indentOf(row));
  if (headings[0] === "" && countsRows(rows(), start)) firstColumn = 1;

  const isFieldEach = fields.length > 1 && headings.length - firstColumn === fields.length;
  const byName = isFieldEach
    ? positionsIn(
        { number: 0, cells: [...headings] },
        fields.map(({ name }) => name),
      )
    : undefined;
  return {
    start,
    headings,
    firstColumn,
    columns: chosen ?? (first.cells.length === headings.length ? byName : undefined),
  };
}

function positionsIn(row: Row | undefined, columns: readonly (string | number)[]): number[] | undefined {
  const simplify = (name: string): string => name.trim().normalize().toLowerCase();
  const headings = row?.cells.map(simplify) ?? [];
  const positions = columns.map((column) =>
    typeof column === "number" ? column - 1 : headings.indexOf(simplify(column)),
  );
  return positions.includes(-1) ? undefined : positions;
}

function resemblesData(row: Row, data: Row, chosen: readonly number[] | undefined): boolean {
  if (isCountingHeading(row)) return false;
  const cells = chosen ? chosen.map((column) => row.cells[column] ?? "") : row.cells;
  const isValue = (cell: string): boolean =>
    startsLikeNumber(cell) || MISSING.test(cell) || SPREADSHEET_ERROR.test(cell);
  const values = cells.filter(isValue).length;
  if (chosen || cells.length === data.cells.length)
    return values > 0 && (cells.some(isNumber) || values === cells.length);
  return cells.filter(isNumber).length * 2 > cells.filter(Boolean).length;
}

/** A number with a slip or a unit in it, but not a date or a phrase. */
function startsLikeNumber(cell: string): boolean {
  return (
    isNumber(cell) || (/^[-+(<>~$€£]?\.?\d\S*( \S{1,3})?$/.test(cell) && !/^\d+[-/:]\d+[-/:]\d/.test(cell))
  );
}

function indentOf({ cells }: Row): number {
  return Math.max(0, cells.findIndex(Boolean));
}

/** pandas heads unnamed columns `,0,1,2`, above its column of row numbers. */
function isCountingHeading({ cells }: Row): boolean {
  return cells.length > 1 && cells.every((cell, column) => cell === (column === 0 ? "" : String(column - 1)));
}

function isIndexHeading(row: Row, rows: () => Iterable<Row>): boolean {
  return isCountingHeading(row) && countsRows(rows(), row.number + 1);
}

/** Whether the first column holds only row numbers, as pandas and R write under an empty heading. */
function countsRows(rows: Iterable<Row>, start: number): boolean {
  let next: number | undefined;
  for (const { number, cells } of rows) {
    if (number < start) continue;
    next ??= cells[0] === "1" ? 1 : 0;
    if (cells[0] !== String(next++)) return false;
  }
  return next !== undefined;
}
