// C's `printf`, for the conversions of numbers. Floats are rounded from their exact values, which JavaScript's own
// `toFixed` and the libraries built on it do only for some: they round ties up, and stop at 21 or 100 digits.

/** One `%` of a format. A width or precision of `*` is an argument. */
export interface Conversion {
  readonly source: string;
  readonly flags: string;
  readonly width?: number | "*";
  readonly precision?: number | "*";
  readonly length: string;
  readonly letter: string;
}

const CONVERSION = /^%([-+ #0']*)(\*|\d+)?(?:\.(\*|\d*))?(hh|ll|[hljztL])?(.?)$/s;
/** Wider fields are cut to this, so that a wild width cannot exhaust the host's memory. */
const WIDEST = 4096;
const BITS: Readonly<Record<string, number>> = { hh: 8, h: 16, ll: 64, j: 64 };

/** A format's literal text and its conversions, in order. `%%` is a conversion. */
export function parseFormat(format: string): (string | Conversion)[] {
  const count = (text: string | undefined): Conversion["width"] =>
    text === undefined || text === "*" ? text : Number(text);
  return (format.match(/[^%]+|%[-+ #0']*(\*|\d+)?(\.(\*|\d*))?(hh|ll|[hljztL])?.?/gs) ?? []).map((source) => {
    const [matched, flags = "", width, precision, length = "", letter = ""] = CONVERSION.exec(source) ?? [];
    return matched
      ? { source, flags, width: count(width), precision: count(precision), length, letter }
      : source;
  });
}

/** The bits of an integer conversion's value, with 32-bit pointers and longs. */
export function integerBits({ length }: Conversion): number {
  return BITS[length] ?? 32;
}

/** `%s` takes no value and stands for its padding alone, since the device sends a string's bytes by themselves. */
export function formatAsC(format: string, values: readonly (number | bigint)[]): string {
  let next = 0;
  const resolve = (count: Conversion["width"]): number | undefined =>
    count === "*" ? Number(values[next++]) : count;
  const convert = (conversion: Conversion): string => {
    const { letter } = conversion;
    if (letter === "%") return "%";
    const [width = 0, precision = -1] = [resolve(conversion.width), resolve(conversion.precision)];
    const field = {
      flags: conversion.flags + (width < 0 ? "-" : ""),
      width: Math.min(Math.abs(width), WIDEST),
      precision: precision < 0 ? undefined : Math.min(precision, WIDEST),
    };
    if (letter === "s") return " ".repeat(field.width);
    const value = values[next++]!;
    if (/[diuoxXp]/.test(letter)) return formatInteger(field, letter, BigInt(value), integerBits(conversion));
    const text = formatFloat(field, letter.toLowerCase(), Number(value));
    return /[A-Z]/.test(letter) ? text.toUpperCase() : text;
  };
  return parseFormat(format)
    .map((part) => (typeof part === "string" ? part : convert(part)))
    .join("");
}

interface Field {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
}

function pad({ flags, width }: Field, prefix: string, digits: string, takesZeros: boolean): string {
  if (flags.includes("-")) return (prefix + digits).padEnd(width);
  if (flags.includes("0") && takesZeros) return prefix + digits.padStart(width - prefix.length, "0");
  return (prefix + digits).padStart(width);
}

function signOf({ flags }: Field, isNegative: boolean): string {
  return isNegative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
}

function formatInteger(field: Field, letter: string, raw: bigint, bits: number): string {
  const { precision } = field;
  const isSigned = letter === "d" || letter === "i";
  const value = isSigned ? BigInt.asIntN(bits, raw) : BigInt.asUintN(bits, raw);
  const radix = letter === "o" ? 8 : /[xXp]/.test(letter) ? 16 : 10;
  const isAlternate = field.flags.includes("#") || letter === "p";
  let digits = (value === 0n ? "" : (value < 0n ? -value : value).toString(radix)).padStart(
    precision ?? 1,
    "0",
  );
  if (isAlternate && radix === 8 && !digits.startsWith("0")) digits = `0${digits}`;
  const prefix = isSigned
    ? signOf(field, value < 0n)
    : isAlternate && radix === 16 && value !== 0n
      ? "0x"
      : "";
  const text = pad(field, prefix, digits, precision === undefined);
  return letter === "X" ? text.toUpperCase() : text;
}

/** A finite magnitude, as mantissa × 2^exponent. */
interface Binary {
  readonly mantissa: bigint;
  readonly exponent: number;
}

function formatFloat(field: Field, letter: string, value: number): string {
  const bits = new BigUint64Array(Float64Array.of(value).buffer)[0]!;
  const sign = signOf(field, bits >> 63n === 1n);
  if (!Number.isFinite(value)) return pad(field, sign, Number.isNaN(value) ? "nan" : "inf", false);
  const biased = Number(BigInt.asUintN(11, bits >> 52n));
  const binary = {
    mantissa: BigInt.asUintN(52, bits) | (biased > 0 ? 1n << 52n : 0n),
    exponent: Math.max(biased, 1) - 1075,
  };
  const keepsPoint = field.flags.includes("#");
  const write = (digits: string, places: number, suffix: string, trims: boolean = false): string => {
    const whole = digits.padStart(places + 1, "0");
    const text = `${whole.slice(0, whole.length - places)}.${whole.slice(whole.length - places)}`;
    const trimmed = trims ? text.replace(/0+$/, "") : text;
    return (keepsPoint ? trimmed : trimmed.replace(/\.$/, "")) + suffix;
  };
  const power = (mark: string, exponent: number, digits: number): string =>
    `${mark}${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(digits, "0")}`;

  if (letter === "a") {
    const places = field.precision ?? 13;
    const top = binary.mantissa.toString(2).length - 1;
    const digits = scale({ mantissa: binary.mantissa, exponent: 4 * places - top }, 0).toString(16);
    const suffix = power("p", value === 0 ? 0 : binary.exponent + top, 1);
    return pad(field, `${sign}0x`, write(digits, places, suffix, field.precision === undefined), true);
  }
  const { precision = 6 } = field;
  if (letter === "f") return pad(field, sign, write(String(scale(binary, precision)), precision, ""), true);
  const places = letter === "e" ? precision : Math.max(precision, 1) - 1;
  const { digits, exponent } = toScientific(binary, value, places);
  const trims = letter === "g" && !keepsPoint;
  const isPlain = letter === "g" && exponent >= -4 && exponent <= places;
  const text = isPlain
    ? write(digits, places - exponent, "", trims)
    : write(digits, places, power("e", exponent, 2), trims);
  return pad(field, sign, text, true);
}

/** One digit before the point and `places` after it, and the power of ten. */
function toScientific(binary: Binary, value: number, places: number): { digits: string; exponent: number } {
  if (value === 0) return { digits: "0", exponent: 0 };
  // The logarithm may be a little off, so the search starts below it.
  for (let exponent = Math.floor(Math.log10(Math.abs(value))) - 1; ; exponent++) {
    const digits = String(scale(binary, places - exponent));
    if (digits.length <= places + 1) return { digits, exponent };
  }
}

/** The number times 10^power, rounded to the nearest integer, and to the even one in a tie. */
function scale({ mantissa, exponent }: Binary, power: number): bigint {
  const factor = (twos: number, tens: number): bigint =>
    (10n ** BigInt(Math.max(tens, 0))) << BigInt(Math.max(twos, 0));
  const [numerator, denominator] = [mantissa * factor(exponent, power), factor(-exponent, -power)];
  const [quotient, twiceRest] = [numerator / denominator, 2n * (numerator % denominator)];
  return quotient + (twiceRest + (quotient & 1n) > denominator ? 1n : 0n);
}
