// pandas and R write a table's index, or row names, in front of its data.
import type { DataWarning } from "../../errors.ts";
import { isIndexName, mayNameIndex } from "../names/match.ts";
import type { Headings } from "./headings.ts";
import { isNumber } from "./notation.ts";
import type { Row } from "./rows.ts";

type Rows = () => Iterable<Row>;

const IDENTIFIER = /^[\p{L}_.][\p{L}\p{N}_.]*$/u;
const SENTENCE = /^\p{Lu}\p{Ll}+( \p{Ll}+)+$/u;

/** Whether a column counts the rows, from 0 or from 1. */
function countsRows(rows: Iterable<Row>, column: number = 0): boolean {
  let next: number | undefined;
  for (const { cells } of rows) {
    next ??= cells[column] === "1" ? 1 : 0;
    if (cells[column] !== String(next++)) return false;
  }
  return next !== undefined;
}

/**
 * Whether `headings`, which are one fewer than the cells below, leave out a first column of row names, as R's
 * write.table does. A title can have that many words too, so some tables are `doubtful`.
 */
export function omitsRowNames(
  headings: Headings,
  first: Row,
  rows: Rows,
  namesWanted: boolean,
): "yes" | "no" | "doubtful" {
  const { cells } = headings;
  if (headings.isComment || cells.length !== first.cells.length - 1 || cells.includes("")) return "no";
  if (first.hasQuotedName && !/^-?\d+[.,]\d/.test(first.cells[0]!)) return "yes";
  if (!namesWanted && (!cells.every((cell) => IDENTIFIER.test(cell)) || SENTENCE.test(cells.join(" "))))
    return "no";
  if (!isNumber(first.cells[0]!)) return "yes";
  const mayBeTitle = cells.length === 1 || cells.every((cell) => /^\p{Lu}\p{L}+$/u.test(cell));
  if (countsRows(rows())) return mayBeTitle && !namesWanted ? "doubtful" : "yes";
  if (!/^\d+$/.test(first.cells[0]!)) return "no";
  return namesWanted ? "yes" : cells.length > 1 ? "doubtful" : "no";
}

/** Whether a first column that is read as data may be an index with a name of its own, or R's row names with none. */
export function mayBeIndex(headings: readonly string[], first: Row, rows: Rows): boolean {
  const [name, next] = headings;
  if (name === undefined) return first.hasQuotedName === true && /^\d+$/.test(first.cells[0]!);
  // R's read.csv calls a former index X.
  if (name === "X") return next !== "Y" && countsRows(rows());
  if (!mayNameIndex(name)) return false;
  for (const { cells } of rows()) if (!/^\d+$/.test(cells[0]!)) return false;
  return true;
}

/** The number of columns at the left that no row of headings names, or that have an index's usual name. */
export function countUnnamedColumns(headings: readonly Headings[]): number {
  const counts = headings.map(({ cells }) => cells.findIndex((cell) => cell !== "" && !isIndexName(cell)));
  return counts.length > 0 ? Math.max(0, Math.min(...counts)) : 0;
}

/** Says that the columns from `from` up to `end` were left out, unless they plainly number the rows. */
export function describeIndex(
  rows: Rows,
  from: number,
  end: number,
  hasHeading: boolean,
  keep: string | undefined,
): DataWarning[] {
  if (end === from + 1 && hasHeading && countsRows(rows(), from)) return [];
  let looksMeasured = false;
  for (const { cells } of rows()) {
    looksMeasured = cells.slice(from, end).some((cell) => isNumber(cell) && !/^\d+$/.test(cell));
    if (looksMeasured) break;
  }
  const [first] = rows();
  const which = end > from + 1 ? `columns ${from + 1} to ${end}` : `column ${end}`;
  const message = `left out ${which} as an index of pandas or R, since no heading names it as data`;
  const help =
    keep && first!.cells.slice(from, end).every(isNumber) ? `if it is data, add ${keep}` : undefined;
  return [{ severity: looksMeasured ? "warning" : "note", message, help }];
}
