import { findBody } from "./body.ts";
import { openTable } from "./read.ts";
import { rowsFrom } from "./rows.ts";
import { surveyColumns } from "./survey.ts";

/** A column with a smaller share of words than this holds numbers with mistakes, which must be reported. */
const LEAST_SHARE_OF_WORDS = 0.1;

/** The positions, from 1, of the columns that hold numbers, in a table whose other columns mix words and numbers. */
export function findNumberColumns(text: string): number[] {
  const table = openTable(text, { type: "f64" }, () => undefined);
  const { first, firstColumn } = findBody(table, { type: "f64" });
  return surveyColumns(rowsFrom(table, first.number)).flatMap(({ numbers, nearNumbers, words }, column) => {
    const others = nearNumbers + words;
    const isText = others > 1 && others >= LEAST_SHARE_OF_WORDS * (numbers + others);
    return column >= firstColumn && numbers > 0 && !isText ? [column + 1] : [];
  });
}
