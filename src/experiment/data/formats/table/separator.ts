import { countElements, layoutOf } from "../../element-type.ts";
import { DataError, quote } from "../../errors.ts";
import { isFloat } from "../../number-types.ts";
import type { ContentsSpec } from "../../schema.ts";
import { declaredShape } from "../../size.ts";
import type { Line, Separator } from "./rows.ts";
import { isMissing } from "./titles.ts";

const SAMPLE_LINES = 200;
const SAMPLE_WIDTH = 2000;
/** A single column is split at tabs, which its rows lack, so that headings with spaces or commas stay whole. */
const ONE_COLUMN = "\t";
const LETTERS_OF_NUMBERS = /nan|inf(inity)?|true|false|0x[\da-f]+|[\d.][ed][-+]?\d/gi;
const WORD = /(?<![^\s,;|"])[\p{L}#<][^\s,;|"]*/gu;
const NUMBER_WITH_COMMA = /^[-+\u2212]?(?:\d+(?:,(\d+))?(?:e[-+]?\d+)?|nan|inf(?:inity)?)$/i;

/** The mark between cells. It is judged from the rows of numbers, since a title may hold any mark. */
export function detectSeparator(lines: () => Iterable<Line>, spec: ContentsSpec): Separator {
  if (spec.table?.separator) return spec.table.separator;
  const sample: string[] = [];
  for (const { text } of lines()) if (sample.push(text.slice(0, SAMPLE_WIDTH)) === SAMPLE_LINES) break;
  const declared = /^"?sep=([,;\t|])/i.exec(sample[0] ?? "");
  if (declared) return declared[1] as Separator;

  const numeric = sample.slice(sample.findLastIndex((text) => !isNumeric(text)) + 1);
  const body = numeric.length > 0 ? numeric : sample.slice(sample.length >> 1);
  const rows = body.map((text) => text.replace(/"[^"]*"/g, '"'));
  const any = (pattern: RegExp): boolean => rows.some((row) => pattern.test(row));
  const most = (pattern: RegExp): boolean =>
    rows.filter((row) => pattern.test(row)).length * 2 >= rows.length;
  const hasSpacedNumbers = any(/[\d.] +[-+.\d]/);

  if (most(/;/)) return ";";
  if (most(/\|/)) return "|";
  if (most(/[^,\s] *\t\s*[^,\s]/)) return hasSpacedNumbers && !any(/\d \d{3}\b/) ? " " : "\t";
  if (!any(/,/)) return most(/\S[ \t]+\S/) ? " " : body.some((row) => row.includes(",")) ? "," : ONE_COLUMN;
  if (any(/"/)) return ",";
  // In `1,5 2,5` every comma is inside a number.
  if (hasSpacedNumbers && numeric.length > 0 && !any(/,\D|,\d+,|,$/)) return " ";
  return commaIsDecimal(lines(), sample.at(-numeric.length - 1), spec) ? ONE_COLUMN : ",";
}

/** Whether a line holds only numbers and words for missing values, however they are separated. */
function isNumeric(line: string): boolean {
  const rest = line.replace(WORD, (word) => (isMissing(word) ? "0" : word));
  return /\d|nan|inf/i.test(rest) && !/[\p{L}:/]/u.test(rest.replace(LETTERS_OF_NUMBERS, ""));
}

/** `1,5` is two columns, or one column from a spreadsheet that writes decimal commas. */
function commaIsDecimal(lines: Iterable<Line>, heading: string | undefined, spec: ContentsSpec): boolean {
  if (spec.table?.decimal) return spec.table.decimal === ",";
  const { fields } = layoutOf(spec.type);
  if (fields.length > 1 || !isFloat(fields[0]!.type) || spec.table?.columns) return false;

  let first: Line | undefined;
  let [rows, wholeRows, paddedRows] = [0, 0, 0];
  for (const line of lines) {
    if (rows === 0 && !isNumeric(line.text)) continue;
    const match = NUMBER_WITH_COMMA.exec(isMissing(line.text.trim()) ? "nan" : line.text.trim());
    if (!match) return false;
    rows++;
    if (match[1] === undefined) wholeRows++;
    else first ??= line;
    if (/^0\d/.test(match[1] ?? "") || /^-0,/.test(match[0])) paddedRows++;
  }
  if (!first) return false;
  const shape = declaredShape(spec);
  if (shape) return countElements(shape) === rows;
  if (heading !== undefined && /^[^,]+,[^\s,]/.test(heading)) return false;
  if (paddedRows > 0 || (wholeRows > 0 && heading !== undefined && !heading.includes(","))) return true;
  throw new DataError(
    `row ${first.number}: ${quote(first.text.trim())} could be two values, or one with a decimal comma`,
    'give the buffer a "length", or add "table": { "separator": "," } or "table": { "decimal": "," }',
  );
}
