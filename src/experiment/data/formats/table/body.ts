import { layoutOf, type Field } from "../../element-type.ts";
import { DataError, quote, quoteAll, type DataWarning } from "../../errors.ts";
import type { ContentsSpec } from "../../schema.ts";
import { declaredShape } from "../../size.ts";
import { checkWholeElements, countNamedFields, findNames, pairWithFields } from "../names/match.ts";
import { missingValue } from "../names/missing.ts";
import { chooseHeadings, findRowNaming, listHeadings, type Headings } from "./headings.ts";
import { countUnnamedColumns, describeIndex, mayBeIndex, omitsRowNames } from "./index-columns.ts";
import { isNumber } from "./notation.ts";
import { rowsFrom, type Row, type Table } from "./rows.ts";
import { isLabelColumn, offerColumns, surveyColumns } from "./survey.ts";
import { findDataStart, indentOf, MOST_TITLE_ROWS } from "./titles.ts";

/** Where a table's numbers are. */
export interface Body {
  readonly first: Row;
  /** Empty if no line names the columns. */
  readonly headings: readonly string[];
  /** The columns to read, from 0. Undefined for all of them, from `firstColumn` on. */
  readonly columns?: readonly number[];
  readonly firstColumn: number;
  /** How many of the columns before `firstColumn` hold an index. The others are an empty margin. */
  readonly indexColumns: number;
  readonly warnings: readonly DataWarning[];
}

/** The end of `Columns:` or `VARIABLES =`, or another program's comment mark. */
const LABEL_END = /[:=!;*]$/;

export function findBody(table: Table, spec: ContentsSpec): Body {
  const { fields } = layoutOf(spec.type);
  const chosen = spec.table?.columns;
  const names = chosen?.filter((column) => typeof column === "string") ?? [];
  const below = (names.length > 0 && findRowNaming(table, names)?.number) || 0;
  const positions = chosen && names.length === 0 ? chosen.map((column) => Number(column) - 1) : undefined;
  const { first, warnings } = findDataStart(rowsFrom(table, below + 1), positions, below > 0);
  const rows = (): Iterable<Row> => rowsFrom(table, first.number);

  const wanted = names.length > 0 ? names.map((name) => ({ ...fields[0]!, name })) : fields;
  const { candidates, rowNames } = alignHeadings(table, first, wanted);
  // Any comment of the right length can head a column of words, such as the point types in gnuplot's tables.
  const hasWords = first.cells.some((cell) => cell !== "" && !isNumber(cell));
  const headings =
    (chooseHeadings(candidates, wanted) ?? (hasWords ? candidates[0] : undefined))?.cells ?? [];

  let margin = indentOf(first);
  for (const row of margin > 0 ? rows() : []) margin = Math.min(margin, indentOf(row));
  // A title such as `Results, 2024` can be as wide as the table.
  const headingRows = candidates.filter(
    ({ isComment, cells }) => !isComment && !(cells[0] && cells.some(isNumber)),
  );
  // A column that has a heading is not a margin, even when it is empty.
  const firstColumn = headingRows.length > 0 ? countUnnamedColumns(headingRows) : margin;
  const body = { first, headings, firstColumn, indexColumns: Math.max(0, firstColumn - margin), warnings };
  if (chosen) return { ...body, indexColumns: 0, columns: findColumns(headings, chosen, candidates, table) };

  const width = Math.max(first.cells.length, headings.length);
  const from = (start: number): number[] => Array.from({ length: width - start }, (_, at) => start + at);
  const columns = headings.length > 0 ? chooseColumns(rows, body, from(firstColumn), spec) : undefined;
  if (body.indexColumns > 0) {
    const withIndex = [...from(margin).slice(0, body.indexColumns), ...(columns ?? from(firstColumn))];
    const keep =
      (columns ?? from(firstColumn)).length === fields.length && fields.length > 1
        ? undefined
        : offerColumns(withIndex);
    warnings.push(
      ...describeIndex(rows, margin, firstColumn, rowNames !== "yes" || first.hasQuotedName === true, keep),
    );
  }
  if (
    width > 1 &&
    (columns ?? [firstColumn]).includes(0) &&
    countNamedFields(headings, fields) < fields.length &&
    (rowNames === "doubtful" || mayBeIndex(headings, first, rows))
  ) {
    warnings.push({
      severity: "warning",
      message: "column 1 was read as data, but it may be an index of pandas or R",
      help: `to leave it out, add ${offerColumns((columns ?? from(0)).filter(Boolean))}; to keep it, ${offerColumns(columns ?? from(0))}`,
    });
  }
  return { ...body, columns };
}

/** The lines that have a heading for each column. R's row names get an empty one, as the index of pandas has. */
function alignHeadings(
  table: Table,
  first: Row,
  wanted: readonly Field[],
): { candidates: Headings[]; rowNames: "yes" | "no" | "doubtful" } {
  const lines = listHeadings(table, first);
  const width = first.cells.length;
  const namesAll = (cells: readonly string[]): boolean => countNamedFields(cells, wanted) === wanted.length;
  const candidates = lines.flatMap((line): Headings[] => {
    if (line.cells.length <= width) return line.cells.length === width ? [line] : [];
    if (table.separator !== " " || hasRowOf(table, first, line.cells.length)) return [line];
    // Between spaces no cell can be empty, so a line with more words than any row is a title. The exceptions have
    // the names after a label, as in `Columns: x y`, or right above their columns.
    const words = line.cells.filter((cell) => cell !== ",");
    const hasLabel = words.slice(0, -width).some((word) => LABEL_END.test(word));
    if (hasLabel && namesAll(words.slice(-width))) return [{ ...line, cells: words.slice(-width) }];
    return namesAll(line.cells.slice(0, width)) ? [line] : [];
  });
  const nearest = lines.find(({ isComment }) => !isComment);
  if (!nearest || candidates.some(({ isComment }) => !isComment)) return { candidates, rowNames: "no" };
  const rowNames = omitsRowNames(
    nearest,
    first,
    () => rowsFrom(table, first.number),
    namesAll(nearest.cells),
  );
  return {
    candidates: rowNames === "yes" ? [{ ...nearest, cells: ["", ...nearest.cells] }] : candidates,
    rowNames,
  };
}

function hasRowOf(table: Table, first: Row, cellCount: number): boolean {
  for (const { cells, number } of rowsFrom(table, first.number)) {
    if (cells.length === cellCount) return true;
    if (number > first.number + MOST_TITLE_ROWS) break;
  }
  return false;
}

/** Picks among the `available` columns by their headings and contents, and adds to the body's warnings. */
function chooseColumns(
  rows: () => Iterable<Row>,
  { first, headings, warnings }: Pick<Body, "first" | "headings"> & { warnings: DataWarning[] },
  available: number[],
  spec: ContentsSpec,
): number[] | undefined {
  const { fields } = layoutOf(spec.type);
  const namesOf = (columns: readonly number[]): string[] => columns.map((column) => headings[column] ?? "");
  let kept = available;
  const isNamed = countNamedFields(namesOf(available), fields) === fields.length;
  if (!isNamed && !available.every((column) => isNumber(first.cells[column] ?? ""))) {
    const survey = surveyColumns(rows());
    const end =
      missingValue(spec.table) === undefined
        ? survey.findLastIndex(({ hasContent }) => hasContent) + 1
        : Infinity;
    const numeric = available.filter((column) => column < end && !isLabelColumn(survey[column]));
    if (numeric.length > 0) kept = numeric;
    const leftOut = available.filter(
      (column) => numeric.length > 0 && (column >= end || isLabelColumn(survey[column])),
    );
    // A code or a date may be meant as a number, and an empty column as missing values.
    const isDoubtful = leftOut.some((column) => survey[column]?.codes !== 0 || !survey[column].hasContent);
    const message = `left out ${quoteAll(namesOf(leftOut))}, where no cell is a number`;
    if (isDoubtful)
      warnings.push({ severity: "warning", message, help: `to confirm that, add ${offerColumns(kept)}` });
    else if (leftOut.length > 0) warnings.push({ severity: "note", message });
  }

  const inColumns = (positions: readonly number[]): number[] => positions.map((position) => kept[position]!);
  const pairing = pairWithFields(namesOf(kept), fields, (positions) => offerColumns(inColumns(positions)));
  warnings.push(...pairing.warnings);
  if (pairing.positions) return inColumns(pairing.positions);
  if (kept.length > 1 && !declaredShape(spec))
    checkWholeElements(namesOf(kept), fields, '; or list a column for each field in "table.columns"');
  return kept.length < available.length ? kept : undefined;
}

function findColumns(
  headings: readonly string[],
  columns: readonly (string | number)[],
  candidates: readonly Headings[],
  table: Table,
): number[] {
  const names = [...new Set(columns.filter((column) => typeof column === "string"))];
  const found = findNames(headings, names).map((position, at) =>
    position < 0 ? headings.indexOf(names[at]!) : position,
  );
  const absent = names.filter((_, at) => found[at]! < 0);
  if (absent.length === 0)
    return columns.map((column) => (typeof column === "number" ? column - 1 : found[names.indexOf(column)]!));

  const encoding = table.guessedEncoding();
  const present = (headings.length > 0 ? headings : (candidates[0]?.cells ?? [])).filter(Boolean);
  throw new DataError(
    `no row has the headings ${absent.map(quote).join(", ")}${present.length > 0 ? `; the file has ${quoteAll(present)}` : ""}`,
    'spell "columns" as the file does, or give positions from 1' +
      (encoding
        ? `. The file was read as ${encoding}; if that is wrong, name its code page in "table.encoding"`
        : ""),
  );
}

export function selectCells({ cells }: Row, { columns, firstColumn }: Body): string[] {
  return columns ? columns.map((column) => cells[column] ?? "") : cells.slice(firstColumn);
}
