import type { BufferContents } from "../../chunks.ts";
import { countElements } from "../../element-type.ts";
import { DataError, locate, quote } from "../../errors.ts";
import type { ContentsSpec } from "../../schema.ts";
import { declaredShape } from "../../size.ts";
import { ValueWriter } from "../../value-writer.ts";
import { findBody, selectCells, type Body } from "./body.ts";
import { detectDecimalMark, isNumber, parseCell, type DecimalMark } from "./notation.ts";
import { readLines, splitRows, type Line, type Row } from "./rows.ts";
import { detectSeparator } from "./separator.ts";

/** Reads CSV, TSV or plain text, row by row. */
export function readTable(text: string, spec: ContentsSpec): BufferContents {
  const options = spec.table ?? {};
  const writer = new ValueWriter(spec);
  const lines = (): Iterable<Line> => readLines(text, options.skip ?? 0);
  const separator = detectSeparator(lines, spec);
  const rows = (): Iterable<Row> => splitRows(lines(), separator);
  const body = findBody(rows, writer.layout.fields, options);
  const decimal = options.decimal ?? detectDecimalMark(dataRows(rows(), body), separator);

  let first: Row | undefined;
  let uneven: Row | undefined;
  for (const row of dataRows(rows(), body)) {
    first ??= row;
    if (row.cells.length !== first.cells.length) uneven ??= row;
    row.cells.forEach((cell, position) => {
      try {
        writer.push(parseCell(cell, decimal) ?? refuseCell(cell, decimal, row === first));
      } catch (error) {
        const column = body.columns?.[position] ?? body.firstColumn + position;
        const heading = body.headings[column] ? ` (${quote(body.headings[column])})` : "";
        throw locate(error, `row ${row.number}, column ${column + 1}${heading}`);
      }
    });
  }

  const width = first!.cells.length;
  if (!uneven)
    return writer.finish(width === 1 || width === writer.count ? undefined : [writer.count / width, width]);
  // A declared size that fits shows that this is a list broken into lines, not a table with a gap.
  const declared = declaredShape(spec);
  if (declared && countElements(declared) * writer.layout.fields.length === writer.count)
    return writer.finish();
  throw new DataError(
    `row ${uneven.number} has ${uneven.cells.length} values, but row ${first!.number} has ${width}`,
    `complete the shorter row; or give the buffer a "length" to read all ${writer.count} values as one list`,
  );
}

function* dataRows(rows: Iterable<Row>, { start, columns, firstColumn, width }: Body): Generator<Row> {
  for (const row of rows) {
    if (row.number < start) continue;
    if (row.cells.length > width)
      throw new DataError(`row ${row.number} has ${row.cells.length} cells, under ${width} headings`);
    yield { number: row.number, cells: selectCells(row, columns, firstColumn) };
  }
}

function refuseCell(cell: string, decimal: DecimalMark, isFirstRow: boolean): never {
  if (cell === "")
    throw new DataError("the cell is empty", "fill it in; a float type takes NaN for a missing value");
  if (isNumber(cell)) {
    throw new DataError(
      `${quote(cell)} does not use this file's decimal mark, "${decimal}"`,
      "use one mark throughout",
    );
  }
  throw new DataError(
    `${quote(cell)} is not a number`,
    isFirstRow
      ? 'correct it; or choose columns with "table": { "columns": [2, 3] }, or pass over headings with "table": { "skip": 1 }'
      : "correct it, or start the row with # to leave it out",
  );
}
