import { countElements, type ElementLayout } from "../element-type.ts";
import { isFloat, NUMBER_FORMATS, viewOf } from "../number-types.ts";
import { formatValue } from "../values.ts";

/** The text for the elements from `first` on. The pieces for a whole buffer join into a file. */
export type TextEncoding = (bytes: Uint8Array, first: number) => string;

/**
 * A row for each row of the shape, or, under headings, for each element that has fields.
 * Headings are field names, which begin with a letter, so no spreadsheet takes one for a formula.
 */
export function tableEncoder(
  layout: ElementLayout,
  shape: readonly number[],
  separator: string,
): TextEncoding {
  const hasFields = layout.fields[0]!.name !== "";
  const headings = hasFields ? `${layout.fields.map(({ name }) => name).join(separator)}\n` : "";
  const rowLength = hasFields || shape.length === 1 ? 1 : shape.at(-1)!;
  return encodeElements(layout, (values, index) => {
    const end = (index + 1) % rowLength === 0 ? "\n" : separator;
    return (index === 0 ? headings : "") + values.join(separator) + end;
  });
}

/**
 * Lists nested as the shape is. An element with fields is a record, and NaN and infinities are strings.
 * As JSON Lines, the outermost list becomes a line for each of its items.
 */
export function jsonEncoder(
  layout: ElementLayout,
  wholeShape: readonly number[],
  asLines: boolean,
): TextEncoding {
  const shape = asLines ? wholeShape.slice(1) : wholeShape;
  const spans = shape.map((_, axis) => countElements(shape.slice(axis)));
  const boundaries = (index: number): number => spans.filter((span) => index % span === 0).length;
  const keys = layout.fields.map(({ name }) => JSON.stringify(name));
  return encodeElements(layout, (values, index) => {
    const literals = values.map((value) => (/\d/.test(value) ? value : `"${value}"`));
    const element =
      keys[0] === '""'
        ? literals[0]
        : `{${literals.map((value, field) => `${keys[field]}: ${value}`).join(", ")}}`;
    const closed = boundaries(index + 1);
    const endsRow = !asLines && (closed > 0 || shape.length === 1);
    const end = closed === shape.length ? "\n" : endsRow ? ",\n" : ", ";
    return "[".repeat(boundaries(index)) + element + "]".repeat(closed) + end;
  });
}

function encodeElements(
  { stride, fields }: ElementLayout,
  encode: (values: string[], index: number) => string,
): TextEncoding {
  return (bytes, first) => {
    const view = viewOf(bytes);
    let text = "";
    for (let start = 0, index = first; start < bytes.length; start += stride) {
      const values = fields.map(({ type, offset }) => {
        const value = formatValue(NUMBER_FORMATS[type].read(view, start + offset), type);
        // With its point, a float keeps its type and the sign of zero, and `1,5` cannot be one number.
        return isFloat(type) && /^-?\d+$/.test(value) ? `${value}.0` : value;
      });
      text += encode(values, index++);
    }
    return text;
  };
}
