import { isNumber } from "./notation.ts";
import type { Row } from "./rows.ts";
import { isMissing, startsLikeNumber } from "./titles.ts";

/** How many cells of each kind a column has. Missing values are not counted. */
export interface ColumnSurvey {
  numbers: number;
  /** Such as `12kg`, which is probably a number with a mistake in it. */
  nearNumbers: number;
  words: number;
  /** Of the words, those such as `run1` or a date. */
  codes: number;
  hasContent: boolean;
}

const MOST_COLUMNS = 2 ** 16;

export function surveyColumns(rows: Iterable<Row>): ColumnSurvey[] {
  const columns: ColumnSurvey[] = [];
  for (const { cells } of rows) {
    cells.slice(0, MOST_COLUMNS).forEach((cell, index) => {
      const column = (columns[index] ??= {
        numbers: 0,
        nearNumbers: 0,
        words: 0,
        codes: 0,
        hasContent: false,
      });
      column.hasContent ||= cell !== "";
      if (isNumber(cell)) column.numbers++;
      else if (isMissing(cell)) return;
      else if (startsLikeNumber(cell)) column.nearNumbers++;
      else [column.words, column.codes] = [column.words + 1, column.codes + Number(/\d/.test(cell))];
    });
  }
  return columns;
}

/** Whether a column holds names, remarks or dates, and nothing like a number. */
export function isLabelColumn(column: ColumnSurvey | undefined): boolean {
  return column !== undefined && column.words > 0 && column.numbers + column.nearNumbers === 0;
}

/** The key that reads these columns, which count from 0. */
export function offerColumns(columns: readonly number[]): string {
  const shown = columns.slice(0, 32).map((column) => column + 1);
  return `"table": { "columns": [${shown.join(", ")}${columns.length > shown.length ? ", …" : ""}] }`;
}
