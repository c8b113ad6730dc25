// Reads CSV, TSV and plain text as people and their tools write it. It detects the separator, finds where the data
// starts and which columns hold it, and then reads the rows. Each step scans the text again, so no rows are kept.
import type { BufferContents } from "../../chunks.ts";
import { countElements } from "../../element-type.ts";
import { DataError, quote, type DataWarning } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
import type { ContentsSpec } from "../../schema.ts";
import { declaredShape } from "../../size.ts";
import { ValueWriter } from "../../value-writer.ts";
import { missingValue } from "../names/missing.ts";
import { findBody, selectCells, type Body } from "./body.ts";
import { EmptyRows } from "./empty-rows.ts";
import { explainCell, judgeUnevenRows, locateCell, type Reading } from "./faults.ts";
import { detectDecimalMark, isNumber, parseCell } from "./notation.ts";
import {
  joinQuotedLines,
  readLines,
  rowsFrom,
  scanLines,
  splitRow,
  splitRows,
  type Row,
  type Table,
} from "./rows.ts";
import { detectSeparator } from "./separator.ts";
import { offerColumns } from "./survey.ts";
import { indentOf, isMissing } from "./titles.ts";

const TOTAL = /^(grand )?(totals?|sum|mean|average|all)\W*$/i;

export function openTable(
  written: string,
  spec: ContentsSpec,
  guessedEncoding: Table["guessedEncoding"],
): Table {
  const text = joinQuotedLines(written);
  const skip = spec.table?.skip ?? 0;
  const separator = detectSeparator(() => readLines(text, skip), spec);
  const rows = (): Iterable<Row> => splitRows(readLines(text, skip), separator);
  return { separator, lines: () => scanLines(text), rows, guessedEncoding };
}

export function readTable(
  text: string,
  spec: ContentsSpec,
  guessedEncoding: Table["guessedEncoding"],
): BufferContents {
  const table = openTable(text, spec, guessedEncoding);
  const body = findBody(table, spec);
  const decimal = spec.table?.decimal ?? detectDecimalMark(selectedRows(table, body), table.separator);
  const reading = { table, body, spec, decimal };
  const { writer, width, uneven, warnings } = readRows(reading);

  const declared = declaredShape(spec);
  const declaredValues = declared && countElements(declared) * writer.layout.fields.length;
  const reread = (options: ContentsSpec["table"]): BufferContents =>
    readTable(text, { ...spec, table: { ...spec.table, ...options } }, guessedEncoding);
  if (uneven) {
    warnings.push(...judgeUnevenRows(reading, uneven, writer.count, declaredValues === writer.count));
    return { ...writer.finish(), warnings };
  }
  if (spec.table?.skip === undefined && mayBeColumnNumbers(table, body)) {
    if (declaredValues === writer.count - width) return reread({ skip: body.first.number });
    if (declaredValues === undefined) warnings.push(describeColumnNumbers(body.first));
  }
  if (
    body.indexColumns > 0 &&
    !body.columns &&
    declaredValues === (writer.count / width) * (width + body.indexColumns)
  ) {
    const columns = Array.from(
      { length: width + body.indexColumns },
      (_, at) => body.firstColumn - body.indexColumns + at,
    );
    const message =
      "the first column looks like an index of pandas or R, but the buffer's size includes it, so it was read";
    const help = `leave out the buffer's size to drop it, or confirm it with ${offerColumns(columns)}`;
    return {
      ...reread({ columns: columns.map((column) => column + 1) }),
      warnings: [{ severity: "warning", message, help }],
    };
  }
  const isFlat = width === 1 || width === writer.count;
  const headings = selectCells({ ...body.first, cells: [...body.headings] }, body);
  const columns =
    width > DATA_LIMITS.structValues
      ? undefined
      : Array.from({ length: width }, (_, at) => headings[at] ?? "");
  return { ...writer.finish(isFlat ? undefined : [writer.count / width, width]), warnings, columns };
}

function readRows(reading: Reading): {
  writer: ValueWriter;
  width: number;
  uneven?: Row;
  warnings: DataWarning[];
} {
  const { table, body, spec, decimal } = reading;
  const writer = new ValueWriter(spec);
  const filler = missingValue(spec.table);
  // Between spaces, a short row does not show which of its cells is missing.
  const pads = filler !== undefined && table.separator !== " ";
  const width = pads ? widestRow(table, body) : selectCells(body.first, body).length;
  const write = (row: Row): void => {
    const cells = selectCells(row, body);
    for (let position = 0; position < (pads ? width : cells.length); position++) {
      const cell = cells[position] ?? "";
      try {
        const value = parseCell(cell, decimal) ?? (isMissing(cell) ? filler : undefined);
        if (value === undefined) throw explainCell(reading, row, position);
        writer.push(value);
      } catch (error) {
        throw locateCell(error, reading, row, position);
      }
    }
    if (!pads && cells.length !== width) uneven ??= row;
  };
  const empty = new EmptyRows(table.separator, body.first.width === 1);
  const fillEmptyRows = (count: number, number: number): void => {
    const cells = Array<string>(count > 0 && filler !== undefined ? body.firstColumn + width : 0).fill("");
    for (let done = 0; cells.length > 0 && done < count; done++)
      write({ number: number - count + done, cells, width });
  };

  let uneven: Row | undefined;
  let last = body.first;
  let [number, isUnderTitle] = [0, false];
  for (const line of table.lines()) {
    number = line.number;
    if (number <= (spec.table?.skip ?? 0)) continue;
    if (line.kind === "empty") {
      if (!isUnderTitle || number > body.first.number) empty.add(line);
    } else if (number < body.first.number) {
      empty.clear();
      isUnderTitle = body.headings.length === 0;
    } else if (line.kind === "cells") {
      const row = splitRow(line, table.separator);
      // Choosing columns by their headings must not hide a row that is too long.
      if (body.columns && body.headings.length > 0 && row.cells.length > body.headings.length) {
        throw new DataError(
          `row ${number} has ${row.cells.length} cells, under ${body.headings.length} headings`,
          "put quotes around a cell that holds the separator, or add the missing heading",
        );
      }
      fillEmptyRows(empty.take("data"), number);
      write(row);
      last = row;
    }
  }
  fillEmptyRows(empty.take("end"), number);
  const aboutEmptyRows = spec.table?.missing === undefined ? empty.warnings(writer.layout.fields) : [];
  return {
    writer,
    width,
    uneven,
    warnings: [...body.warnings, ...aboutEmptyRows, ...describeTotalRow(body, last)],
  };
}

/** A spreadsheet's last row may sum up the others, under a label in a column that is not read. */
function describeTotalRow({ first }: Body, last: Row): DataWarning[] {
  const column = indentOf(last);
  const label = last.cells[column] ?? "";
  const standsOut = isNumber(first.cells[column] ?? "") && !isNumber(label) && !isMissing(label);
  if (last.number === first.number || !(standsOut || TOTAL.test(label))) return [];
  const message = `row ${last.number} was read as data, but ${quote(label)} suggests that it sums up the others`;
  return [{ severity: "warning", message, help: "start the row with # to leave it out" }];
}

function* selectedRows(table: Table, body: Body): Generator<Row> {
  for (const row of rowsFrom(table, body.first.number)) yield { ...row, cells: selectCells(row, body) };
}

function widestRow(table: Table, body: Body): number {
  if (body.columns) return body.columns.length;
  let widest = body.headings.length - body.firstColumn;
  for (const { cells } of selectedRows(table, body)) widest = Math.max(widest, cells.length);
  return widest;
}

/** Whether the first row is `0,1,2`, as pandas heads columns that have no names, and not the start of a count. */
function mayBeColumnNumbers(table: Table, { first, headings }: Body): boolean {
  const countsFrom = (start: number, { cells }: Row): boolean =>
    cells.every((cell, column) => cell === String(start + column));
  if (headings.length > 0 || first.number > 1 || !countsFrom(0, first)) return false;
  const [second] = rowsFrom(table, first.number + 1);
  if (!second || (Number(second.cells[0]) === first.cells.length && countsFrom(first.cells.length, second)))
    return false;
  // A lone 0 is common in data, and stands out only above floats.
  return first.cells.length > 1 || /[.e]/i.test(second.cells[0]!);
}

function describeColumnNumbers({ number, cells }: Row): DataWarning {
  const shown = cells.slice(0, 3).join(", ") + (cells.length > 3 ? ", …" : "");
  return {
    severity: "warning",
    message: `row ${number} (${shown}) was read as data, but pandas writes such a row to head columns that have no names`,
    help: `if it holds headings, add "table": { "skip": ${number} }; if it is data, "table": { "skip": 0 }`,
  };
}
