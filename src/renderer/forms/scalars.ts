import { scalarSchema } from "../../experiment/fields.ts";
import type { Scalar } from "../../experiment/fields.ts";
import { parseNumber } from "../widgets/parse-number.ts";

/** Parses a number. One that a double would round or JSON cannot hold, such as a 64-bit integer or NaN, stays text. */
export function parseScalar(typed: string): Scalar | undefined {
  const text = typed.trim();
  const number = parseNumber(text);
  const staysText = number === undefined || !Number.isSafeInteger(Math.trunc(number)) || /^0x/i.test(text);
  return staysText && scalarSchema.safeParse(text).success ? text : number;
}

export function parseScalars(text: string): Scalar[] | undefined {
  const values = text
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map(parseScalar);
  return values.length > 0 && values.every((value) => value !== undefined) ? values : undefined;
}

/** Reads "1024", "640 × 480", "8x8" or "2^10 2^10". */
export function parseSizes(text: string): number[] | undefined {
  const parts = text
    .replace(/\s*([*^])\s*/g, "$1")
    .split(/,\s|[\s×]+|(?<!\b0)x/i)
    .filter(Boolean);
  const sizes = parts.map((part) => parseNumber(part, true) ?? 0);
  return sizes.length > 0 && sizes.every((size) => Number.isSafeInteger(size) && size > 0)
    ? sizes
    : undefined;
}

/** Ends for a slider that put `value` well inside them. */
export function sliderRange(value: number): [number, number] {
  const size = Math.abs(value) || 0.5;
  const decade = 10 ** Math.floor(Math.log10(2 * size));
  const end = Number((([1, 2, 5].find((step) => step * decade >= 2 * size) ?? 10) * decade).toPrecision(1));
  return [value < 0 ? -end : 0, end];
}

/** `undefined` for an object with nothing set, so that the file holds no empty braces. */
export function pruned<Value extends object>(value: Value): Value | undefined {
  return Object.values(value).some((item) => item !== undefined) ? value : undefined;
}
