import { countNamedFields, findAsWords, findNames } from "../names/match.ts";
import type { Field } from "../../element-type.ts";
import { isNumber } from "./notation.ts";
import { splitRow, type Row, type Table } from "./rows.ts";
import { MOST_TITLE_ROWS } from "./titles.ts";

/** A line above the data, split so that it may name the columns. */
export interface Headings {
  readonly number: number;
  readonly cells: readonly string[];
  readonly isComment: boolean;
}

const NEAREST_LINES = 50;
const COMMENT_MARK = /^\s*"?(?:#+|\/\/+|%+)\s*/;
/** A line such as `----- -----` or `|:--|--:|`. */
const RULE = /^[-=:_+–—]*$/;

/** The lines above `first` that may name its columns, nearest first. Skipped lines and comments count too. */
export function listHeadings({ lines, separator }: Table, first: Row): Headings[] {
  const above = [];
  for (const line of lines()) {
    if (line.number >= first.number) break;
    if (line.kind !== "empty" && above.push(line) > NEAREST_LINES) above.shift();
  }
  return above.reverse().flatMap(({ number, text, kind }): Headings[] => {
    if (kind === "comment") {
      const fits = (cells: string[]): boolean =>
        cells[0] !== "" && cells.length >= first.cells.length && cells.length <= first.width;
      return splitComment(text, separator)
        .filter(fits)
        .map((cells) => ({ number, cells, isComment: true }));
    }
    const row = splitRow({ number, text }, separator);
    const cells =
      separator === " " && row.cells.length !== first.cells.length ? joinUnits(row.cells) : row.cells;
    return cells.every(isNumber) || cells.every((cell) => RULE.test(cell))
      ? []
      : [{ number, cells, isComment: false }];
  });
}

/** A comment need not use the data's separator: numpy.savetxt writes its `header` as it was given. */
function splitComment(text: string, separator: Table["separator"]): string[][] {
  const bare = text.replace(COMMENT_MARK, "");
  return [bare, bare.replace(/^[^:]*:/, ""), text].flatMap((form) =>
    [...new Set([separator, ",", "\t", ";", " "] as const)].map((mark) => {
      const { cells } = splitRow({ number: 0, text: form }, mark);
      // gnuplot users number their columns: `1:x 2:y`.
      return (mark === " " ? joinUnits(cells) : cells).map((cell) =>
        cell.replace(/^(\d+[:.)]|\(\d+\))\s*(?=\p{L})/u, ""),
      );
    }),
  );
}

/** Rejoins a name and its unit, such as `x (m)`, after a line was split at spaces. */
function joinUnits(words: readonly string[]): string[] {
  return words
    .join("\n")
    .replace(/\n(?=[([])|\n\/\n|\n(?=[^\n([]*[)\]])/g, (gap) => gap.replaceAll("\n", " "))
    .split("\n");
}

/** The line that names the most fields, or else the nearest that is not a comment, or else a list of other names. */
export function chooseHeadings(
  candidates: readonly Headings[],
  fields: readonly Field[],
): Headings | undefined {
  let best: Headings | undefined;
  let mostNamed = 0;
  for (const candidate of candidates) {
    const named = countNamedFields(candidate.cells, fields);
    // A remark can mention one field by chance.
    if (named > mostNamed && (!candidate.isComment || named * 2 >= fields.length))
      [best, mostNamed] = [candidate, named];
  }
  return (
    best ??
    candidates.find(({ isComment }) => !isComment) ??
    candidates.find(({ cells }) => listsOtherNames(cells, fields))
  );
}

/**
 * Whether a comment seems to name columns that the fields should not simply take in order: it has the fields' names
 * inside its own, or has more names than there are fields.
 */
function listsOtherNames(cells: readonly string[], fields: readonly Field[]): boolean {
  if (fields.length < 2) return false;
  if (cells.length > fields.length && cells.every((cell) => /^\p{L}[\p{L}\p{N}_]*$/u.test(cell))) return true;
  return !findAsWords(
    cells,
    fields.map(({ name }) => name),
  ).includes(-1);
}

/** The first of the widest rows that has all of `names`. It is found before the data is, since it may hold numbers. */
export function findRowNaming({ rows }: Table, names: readonly string[]): Row | undefined {
  let found: Row | undefined;
  let count = 0;
  for (const row of rows()) {
    if (++count > MOST_TITLE_ROWS) break;
    const isCandidate = row.cells.length > (found?.cells.length ?? 0);
    if (isCandidate && !findNames(row.cells, names).includes(-1)) found = row;
    else if (found && row.cells.some(isNumber)) break;
  }
  return found;
}
