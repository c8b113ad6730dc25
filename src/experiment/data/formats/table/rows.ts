import Papa from "papaparse";
import { DataError } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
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
const COMMENT_LINE = /^(#|\/\/|%[\s%]|%$|```)/;
// eslint-disable-next-line no-control-regex -- DOS ends a file with Ctrl+Z.
const INVISIBLE = /[\x1a\u200B-\u200F\u202A-\u202E\u2060\uFEFF]/g;
const NEEDS_CLEANING = /[#%/`]|[^\t -~]/;
const FULL_WIDTH = /[\uFF01-\uFF5E]/g;

/** The lines after the first `skip` that hold more than separators and comments. */
export function* readLines(text: string, skip: number): Generator<Line> {
  let number = 0;
  for (const [, whole = ""] of text.matchAll(/([^\r\n]*)(?:\r{0,2}\n|\r|$)/gy)) {
    if (++number <= skip) continue;
    if (whole.length > DATA_LIMITS.lineLength) {
      throw new DataError(`row ${number} is longer than the limit of ${DATA_LIMITS.lineLength} characters`);
    }
    const line = NEEDS_CLEANING.test(whole) ? withoutComment(plainCharacters(whole)) : whole;
    if (/[^\s,;|"]/.test(line)) yield { number, text: line };
  }
}

export function* splitRows(lines: Iterable<Line>, separator: Separator): Generator<Row> {
  for (const { number, text } of lines) yield { number, cells: splitCells(text, separator) };
}

function splitCells(line: string, separator: Separator): string[] {
  const cells = splitAt(line, separator).map(unwrap);
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

function splitAt(line: string, separator: Separator): string[] {
  if (separator === " ") return line.match(/"[^"]*"|[^ \t]+/g) ?? [];
  if (!line.includes('"')) return line.split(separator);
  return Papa.parse<string[]>(line, { delimiter: separator, newline: "\n" }).data[0] ?? [];
}

function plainCharacters(line: string): string {
  return line.replace(INVISIBLE, "").replace(FULL_WIDTH, (character) => character.normalize("NFKC"));
}

function withoutComment(line: string): string {
  const start = line.trimStart().replace(/^"/, "");
  if (COMMENT_LINE.test(start) && !SPREADSHEET_ERROR.test(start)) return "";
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
