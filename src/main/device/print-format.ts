// The formats of `debugPrintfEXT`, which are C's with vectors, such as `%.2v3f`, and `%ul` for 64 bits.
import type { ShaderPrintSite, ShaderPrintType } from "../../protocol/device-api.ts";

/** The type of a printed value's components, and how many it has. */
export interface PrintedValue {
  readonly type: ShaderPrintType;
  readonly components: number;
}

const CONVERSION = /%(?:%|(?:v[1-4])?([-+ #0]*\d*(?:\.\d*)?)(?:v[1-4])?(?:ll?|hh?)?(ul|[diuoxXpaAeEfFgG]))?/g;
const FLOAT_LETTER = /[aefg]/i;

/**
 * The same format for `formatAsC`, with one conversion for each component. A value's own type decides how it is read,
 * so a conversion that does not fit it shows the true value, and is a `problem`.
 */
export function toCFormat(
  format: string,
  values: readonly PrintedValue[],
): Pick<ShaderPrintSite, "format" | "problem"> {
  let next = 0;
  let problem: string | undefined;
  const converted = format.replace(CONVERSION, (source, field: string, written: string | undefined) => {
    if (source === "%%") return source;
    const value = written === undefined ? undefined : values[next++];
    if (written === undefined || !value) {
      problem ??= written ? `${source} has no value` : "a % begins no conversion of a number";
      return `%${source}`;
    }
    const { type, components } = value;
    const [isFloat, isWide] = [type.startsWith("f"), type.endsWith("64")];
    const fits = FLOAT_LETTER.test(written) === isFloat;
    if (!fits) problem ??= `${source} is given ${isFloat ? "a float" : "an integer"}`;
    const own = isFloat ? "%f" : `%${isWide ? "ll" : ""}${type.startsWith("u") ? "u" : "d"}`;
    const one = fits ? `%${field}${isWide && !isFloat ? "ll" : ""}${written[0]}` : own;
    return Array(components).fill(one).join(", ") + (written === "ul" && !isWide ? "l" : "");
  });
  if (next < values.length) problem ??= "it has fewer conversions than values";
  return { format: converted, problem };
}
