import Papa from "papaparse";
import type { TableOptions } from "../../schema.ts";

export type Separator = NonNullable<TableOptions["separator"]>;

export interface Line {
  /** From 1, as an editor or a spreadsheet counts. */
  readonly number: number;
  readonly text: string;
}

export interface Row {
  readonly number: number;
  /** Trimmed, and without the empty cells at the end. */
  readonly cells: string[];
}

/** A spreadsheet's failed formula starts like a comment, but is a missing value. */
export const SPREADSHEET_ERROR = /^#(?:N\/[AVD]|NV\b|[\p{Lu}/\d]{3,}[!?]|#{2,}[,;\t].*\d)/u;
const INVISIBLE = /[\u200B-\u200F\u202A-\u202E\u2060\uFEFF]/g;
const END_OF_FILE_MARK = "\x1a";

/** The lines after the first `skip` that hold more than separators and comments. */
export function* readLines(text: string, skip: number): Generator<Line> {
  let number = 0;
  for (const [, whole] of text.matchAll(/([^\r\n]*)(?:\r{0,2}\n|\r|$)/gy)) {
    if (++number <= skip) continue;
    const line = withoutComment(whole!.replace(INVISIBLE, "").replace(END_OF_FILE_MARK, ""));
    if (/[^\s,;|"]/.test(line)) yield { number, text: line };
  }
}

export function* splitRows(lines: Iterable<Line>, separator: Separator): Generator<Row> {
  for (const { number, text } of lines) yield { number, cells: splitCells(text, separator) };
}

export function splitCells(line: string, separator: Separator): string[] {
  const cells =
    separator === " "
      ? (line.match(/"[^"]*"|[^ \t]+/g) ?? [])
      : /(^|[,;\t|])"/.test(line)
        ? (Papa.parse<string[]>(line, { delimiter: separator, newline: "\n" }).data[0] ?? [])
        : line.split(separator);
  const trimmed = cells.map(unwrap);
  return trimmed.slice(0, trimmed.findLastIndex((cell) => cell !== "") + 1);
}

function withoutComment(line: string): string {
  const start = line.trimStart();
  if (/^"?(#|\/\/|%\s|%%|%$)/.test(start) && !SPREADSHEET_ERROR.test(start.replace(/^"/, ""))) return "";
  const comment = /\s(#|\/\/)/.exec(line);
  return comment && !SPREADSHEET_ERROR.test(line.slice(comment.index + 1))
    ? line.slice(0, comment.index)
    : line;
}

/** Spreadsheets keep a number as text with `="1"` or `'1`. */
function unwrap(cell: string): string {
  const trimmed = cell.trim();
  return /^["'=]/.test(trimmed) ? trimmed.replace(/^=?"(.*)"$|^'(.*?)'?$/, "$1$2").trim() : trimmed;
}
