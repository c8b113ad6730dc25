// Explains what is wrong with a table, with help that fits this file. These passes run only after a fault.
import { layoutOf } from "../../element-type.ts";
import { DataError, locate, quote, type DataWarning } from "../../errors.ts";
import type { ContentsSpec } from "../../schema.ts";
import { offerMissing } from "../names/missing.ts";
import { selectCells, type Body } from "./body.ts";
import { isNumber, type DecimalMark } from "./notation.ts";
import { rowsFrom, type Row, type Table } from "./rows.ts";
import { offerColumns, surveyColumns } from "./survey.ts";
import { isMissing, startsLikeNumber } from "./titles.ts";

export interface Reading {
  readonly table: Table;
  readonly body: Body;
  readonly spec: ContentsSpec;
  readonly decimal: DecimalMark;
}

/** `position` counts among the cells that are read. */
export function locateCell(error: unknown, { body }: Reading, row: Row, position: number): unknown {
  const column = columnAt(body, position);
  const heading = body.headings[column] ? ` (${quote(body.headings[column])})` : "";
  return locate(error, `row ${row.number}, column ${column + 1}${heading}`);
}

function columnAt({ columns, firstColumn }: Body, position: number): number {
  return columns?.[position] ?? firstColumn + position;
}

export function explainCell({ table, body, spec, decimal }: Reading, row: Row, position: number): DataError {
  const column = columnAt(body, position);
  const cell = row.cells[column] ?? "";
  if (isNumber(cell)) {
    return new DataError(
      `${quote(cell)} does not use this file's decimal mark, "${decimal}"`,
      "use one mark throughout",
    );
  }
  const message = cell === "" ? "the cell is empty" : `${quote(cell)} is not a number`;
  const isFirst = row.number === body.first.number;
  const survey = surveyColumns(rowsFrom(table, body.first.number));
  const isNumeric = (at: number): boolean => {
    const { numbers = 0, nearNumbers = 0, words = 0 } = survey[at] ?? {};
    return numbers > 0 && numbers >= nearNumbers + words;
  };
  const numeric = [...survey.keys()].filter((at) => at >= body.firstColumn && isNumeric(at));
  const skip = `"table": { "skip": ${row.number} }`;

  if (column >= Math.max(survey.length, body.headings.length))
    return new DataError(
      `the table has only ${survey.length} columns`,
      `read those with numbers: ${offerColumns(numeric)}`,
    );
  if (isMissing(cell)) {
    const ifHeadings =
      isFirst && position === 0 && body.headings.length === 0
        ? `; if this row holds headings, add ${skip}`
        : "";
    const { fields } = layoutOf(spec.type);
    const leaveOut =
      !survey[column]?.numbers && numeric.length > 0 && numeric.length % fields.length === 0 && !body.columns
        ? `; to leave out this column, which has no number, add ${offerColumns(numeric)}`
        : "";
    return new DataError(message, `fill it in, or add ${offerMissing(fields)}${leaveOut}${ifHeadings}`);
  }
  if (!isNumeric(column) && numeric.length > 0) {
    const correct = startsLikeNumber(cell) ? "write plain numbers in this column, or " : "";
    return new DataError(message, `${correct}read only the columns of numbers: ${offerColumns(numeric)}`);
  }
  const isAlone = rowsFrom(table, row.number + 1).next().done;
  return new DataError(
    message,
    isFirst && !isAlone
      ? `correct it; or if this row holds headings, add ${skip}`
      : "correct it, or start the row with # to leave it out",
  );
}

/**
 * Rows of unequal length are a table with gaps, or a list that was broken into lines. A declared size that fits
 * (`fitsSize`) shows that it is a list, and then this returns any warnings. Otherwise it throws.
 */
export function judgeUnevenRows(
  reading: Reading,
  uneven: Row,
  valueCount: number,
  fitsSize: boolean,
): DataWarning[] {
  const { table, body, spec } = reading;
  const { fields } = layoutOf(spec.type);
  const lengthOf = (row: Row): number => selectCells(row, body).length;
  const [short, long] = lengthOf(uneven) < lengthOf(body.first) ? [uneven, body.first] : [body.first, uneven];
  const endsInEmptyCell = table.separator !== " " && short.width === long.width;
  const isLast = rowsFrom(table, short.number + 1).next().done;
  const hasHeadings = body.headings.length > 0;
  const message = `row ${uneven.number} has ${lengthOf(uneven)} values, but row ${body.first.number} has ${lengthOf(body.first)}`;
  const fill = table.separator === " " ? "" : `, or add ${offerMissing(fields)} to fill its end`;

  if (endsInEmptyCell && !(fitsSize && (isLast || !hasHeadings)))
    throw locateCell(explainCell(reading, short, lengthOf(short)), reading, short, lengthOf(short));
  if (fitsSize) {
    if (!endsInEmptyCell && (isLast || !hasHeadings)) return [];
    const help = `if values are missing, leave out the buffer's size, and complete the shorter row${fill}`;
    return [{ severity: "warning", message: `${message}, so all were read as one list`, help }];
  }
  const mayBeList = !hasHeadings && (isLast || table.separator === " ") && valueCount % fields.length === 0;
  const asList = mayBeList
    ? `; if the file is one list, give the buffer "length": ${valueCount / fields.length}`
    : "";
  const isSizeLine = short === body.first && !hasHeadings && short.cells.every((cell) => /^\d+$/.test(cell));
  const skip = isSizeLine
    ? `; if row ${short.number} only gives the size, add "table": { "skip": ${short.number} }`
    : "";
  throw new DataError(
    message,
    `complete the shorter row${isSizeLine ? "" : fill}${skip}${isSizeLine ? "" : asList}`,
  );
}
