import type { Field } from "../../element-type.ts";
import { DataError, quote } from "../../errors.ts";
import type { TableOptions } from "../../schema.ts";
import { isNumber } from "./notation.ts";
import type { Row } from "./rows.ts";
import {
  countsRows,
  findLabelColumns,
  isCountingHeading,
  resemblesData,
  startsLikeNumber,
} from "./titles.ts";

/** Where a table's numbers are. */
export interface Body {
  /** The number of the first row of data. */
  readonly start: number;
  readonly headings: readonly string[];
  /** The columns to read, from 0. Undefined for all of them, from `firstColumn` on. */
  readonly columns?: readonly number[];
  readonly firstColumn: number;
  /** The most cells that a row may have. Choosing columns by their headings must not hide a row that is too long. */
  readonly width: number;
}

type Rows = () => Iterable<Row>;

const MOST_TITLE_ROWS = 1000;

export function findBody(rows: Rows, fields: readonly Field[], options: TableOptions): Body {
  const chosen = options.columns && findColumns(rows, options.columns);
  const { first, above } = findFirstRow(rows, chosen);
  const headings = above.findLast(({ cells }) => cells.length >= first.cells.length)?.cells ?? [];
  const start = first.number;

  let firstColumn = indentOf(first);
  for (const row of firstColumn > 0 ? rows() : []) {
    if (row.number > start) firstColumn = Math.min(firstColumn, indentOf(row));
  }
  // A column that has a heading is not a margin, even when it is empty.
  if (headings.length > 0) firstColumn = Math.min(firstColumn, headings.findIndex(Boolean));
  if (headings[0] === "" && countsRows(rows(), start)) firstColumn = 1;

  if (chosen) return { start, headings, firstColumn, columns: chosen, width: headings.length || Infinity };

  const isPlain = first.cells.length >= headings.length && first.cells.slice(firstColumn).every(isNumber);
  const mayHaveLabels = !isPlain && !above.at(-1)?.cells.some(startsLikeNumber);
  const labels = mayHaveLabels ? findLabelColumns(rows(), start, headings.length) : new Set();
  const kept = [...headings.keys()].filter((column) => column >= firstColumn && !labels.has(column));
  const columns =
    matchFields(headings, kept, fields) ?? (labels.size > 0 && kept.length > 0 ? kept : undefined);
  return { start, headings, firstColumn, columns, width: columns ? headings.length : Infinity };
}

/** The columns in the order of the fields, if their headings are the fields' names. */
function matchFields(
  headings: readonly string[],
  kept: readonly number[],
  fields: readonly Field[],
): number[] | undefined {
  if (fields.length === 1 || kept.length !== fields.length) return undefined;
  const positions = positionsIn(
    headings,
    fields.map(({ name }) => name),
  );
  // Names that differ only in case find one column twice.
  return new Set(positions).size === fields.length ? positions : undefined;
}

export function selectCells(
  { cells }: Row,
  columns: readonly number[] | undefined,
  firstColumn: number,
): string[] {
  return columns ? columns.map((column) => cells[column] ?? "") : cells.slice(firstColumn);
}

/** Data starts at the first row of numbers, or earlier if the rows just above it resemble data. */
function findFirstRow(rows: Rows, chosen: readonly number[] | undefined): { first: Row; above: Row[] } {
  const seen: Row[] = [];
  const startAt = (position: number): { first: Row; above: Row[] } => ({
    first: seen[position]!,
    above: seen.slice(0, position),
  });
  for (const row of rows()) {
    if (seen.push(row) > MOST_TITLE_ROWS) break;
    if (!selectCells(row, chosen, indentOf(row)).every(isNumber)) continue;
    if (isCountingHeading(row.cells) && countsRows(rows(), row.number + 1)) continue;
    const width = chosen?.length ?? row.cells.length;
    return startAt(
      seen.findLastIndex((each) => each !== row && !resemblesData(selectCells(each, chosen, 0), width)) + 1,
    );
  }
  // No row is all numbers. Reading from the likeliest will name the cell that is not one.
  const likeliest = seen.findIndex(
    ({ cells }) => cells.some(startsLikeNumber) && cells.length === seen.at(-1)!.cells.length,
  );
  if (likeliest < 0) throw new DataError("there are no rows of numbers");
  return startAt(likeliest);
}

function findColumns(rows: Rows, columns: readonly (string | number)[]): number[] {
  let count = 0;
  for (const { cells } of rows()) {
    const positions = positionsIn(cells, columns);
    if (positions) return positions;
    if (++count > MOST_TITLE_ROWS) break;
  }
  throw new DataError(
    `no row has the headings ${columns.map((name) => quote(String(name))).join(", ")}`,
    'spell "columns" as the file does, or give positions from 1',
  );
}

function positionsIn(
  headings: readonly string[],
  columns: readonly (string | number)[],
): number[] | undefined {
  const simplify = (name: string): string => name.trim().normalize("NFKC").toLowerCase();
  const names = headings.map(simplify);
  const positions = columns.map((column) =>
    typeof column === "number" ? column - 1 : names.indexOf(simplify(column)),
  );
  return positions.includes(-1) ? undefined : positions;
}

function indentOf({ cells }: Row): number {
  return Math.max(0, cells.findIndex(Boolean));
}
