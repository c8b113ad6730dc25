import Papa from "papaparse";
import { DataError } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
import type { TableOptions } from "../../schema.ts";

export type Separator = NonNullable<TableOptions["separator"]>;

export interface Line {
  /** From 1, as an editor or a spreadsheet counts. */
  readonly number: number;
  /** Without any comment after its cells. */
  readonly text: string;
  /** An `empty` line holds nothing but separators and spaces. */
  readonly kind: "cells" | "comment" | "empty";
}

export interface Row {
  readonly number: number;
  /** Trimmed, and without the empty cells at the end. */
  readonly cells: string[];
  /** The number of cells, counting the empty ones at the end. */
  readonly width: number;
  /** Whether the first cell is in quotes and the second is not, as R writes a row's name. */
  readonly hasQuotedName?: boolean;
}

/** A table's text, which can be scanned any number of times. */
export interface Table {
  readonly separator: Separator;
  /** Every line, from the top of the file. */
  lines(): Iterable<Line>;
  /** The lines that hold cells, after those that `skip` passes over. */
  rows(): Iterable<Row>;
  /** The code page, if it had to be guessed. */
  guessedEncoding(): string | undefined;
}

/** A spreadsheet's failed formula starts like a comment, but is a missing value. */
export const SPREADSHEET_ERROR = /^#(?:N\/[AVD]|NV\b|[\p{Lu}/\d]{3,}[!?]|#{2,}[,;\t].*\d)/u;
const COMMENT_LINE = /^(#|\/\/|%[\s%]|%$|```)/;
// eslint-disable-next-line no-control-regex -- DOS ends a file with Ctrl+Z.
const INVISIBLE = /[\x1a\u200B-\u200F\u202A-\u202E\u2060\uFEFF]/g;
const NEEDS_CLEANING = /[#%/`]|[^\t -~]/;
const FULL_WIDTH = /[\uFF01-\uFF5E]/g;

const QUOTED_CELL = /(?<=^|[,;\t|])"[^"\r\n,;\t|][^"]*(?:""[^"]*)*"(?=[,;\t|]|$)/gm;
/** A quoted cell, which may hold any mark, or else the start of a comment. The sign in `run #1` starts none. */
const QUOTED_OR_COMMENT = /(?<![^\s,;|])"[^"]*"|(?!(?<=\p{L}) #\d)\s(#|\/\/)/gu;

/**
 * Puts each row on one line, although its quoted cells may hold line breaks. An empty comment takes the place of
 * each line that is joined, so that later lines keep their numbers. `text` must hold no NUL.
 */
export function joinQuotedLines(text: string): string {
  const marked = text.replace(QUOTED_CELL, (cell) => cell.replace(/\r\n?|\n/g, "\0"));
  if (!marked.includes("\0")) return text;
  return marked.replace(/[^\r\n]+/g, (line) => {
    const parts = line.split("\0");
    return parts.join(" ") + "\n#".repeat(parts.length - 1);
  });
}

export function* scanLines(text: string): Generator<Line> {
  let number = 0;
  for (const [, whole = ""] of text.matchAll(/([^\r\n]*)(?:\r{0,2}\n|\r|$)/gy)) {
    number++;
    if (whole.length > DATA_LIMITS.lineLength) {
      throw new DataError(`row ${number} is longer than the limit of ${DATA_LIMITS.lineLength} characters`);
    }
    const plain = NEEDS_CLEANING.test(whole) ? plainCharacters(whole) : undefined;
    const line = plain === undefined ? whole : withoutComment(plain);
    if (/[^\s,;|"]/.test(line)) yield { number, text: line, kind: "cells" };
    else
      yield {
        number,
        text: plain ?? whole,
        kind: plain === undefined || line === plain ? "empty" : "comment",
      };
  }
}

/** The lines after the first `skip` that hold more than separators and comments. */
export function* readLines(text: string, skip: number): Generator<Line> {
  for (const line of scanLines(text)) if (line.kind === "cells" && line.number > skip) yield line;
}

export function* splitRows(lines: Iterable<Line>, separator: Separator): Generator<Row> {
  for (const line of lines) yield splitRow(line, separator);
}

/** The rows from line `start` on. */
export function* rowsFrom(table: Table, start: number): Generator<Row> {
  for (const row of table.rows()) if (row.number >= start) yield row;
}

export function splitRow({ number, text }: Pick<Line, "number" | "text">, separator: Separator): Row {
  const cells = splitAt(text, separator).map(unwrap);
  const width = cells.length;
  while (cells.at(-1) === "") cells.pop();
  return { number, cells, width, hasQuotedName: text[0] === '"' && /^"[^"]*"[\s,;|]+[^\s"]/.test(text) };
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
  for (const { 1: mark, index } of line.matchAll(QUOTED_OR_COMMENT))
    if (mark) return SPREADSHEET_ERROR.test(line.slice(index + 1)) ? line : line.slice(0, index);
  return line;
}

/** Spreadsheets keep a number as text with `="1"` or `'1`. */
function unwrap(cell: string): string {
  const trimmed = cell.trim();
  return /^["'=]/.test(trimmed) ? trimmed.replace(/^=?"(.*)"$|^'(.*?)'?$/, "$1$2").trim() : trimmed;
}
