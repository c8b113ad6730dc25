import { DataError, quote } from "./errors.ts";
import { isFloat, NUMBER_FORMATS, roundToFloat, type NumberType, type Scalar } from "./number-types.ts";

/** The fast path: nearly every cell of a large file matches this, and needs no other test. */
const SHORT_DECIMAL = /^-?\d{1,15}(?:\.\d*)?(?:e-\d+|e\+00)?$/;
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[ed]([+-]?\d+))?$/i;
const RADIX = /^([+-]?)(0x[\da-f]{1,32}|0b[01]{1,128})$/i;
const WORDS = new Map([
  ...["inf", "infinity", "∞"].map((word) => [word, Infinity] as const),
  ...["nan", "nan(ind)"].map((word) => [word, NaN] as const),
  ["true", 1],
  ["false", 0],
]);

/** The number that `text` spells, if any. Integers that a double cannot hold exactly are returned as bigints. */
export function parseNumber(text: string): Scalar | undefined {
  if (SHORT_DECIMAL.test(text)) return Number(text);
  const plain = text.trim().replaceAll("\u2212", "-");
  const decimal = DECIMAL.exec(plain);
  if (decimal) {
    const nearest = Number(plain.replace(/d/i, "e"));
    if (Math.abs(nearest) <= Number.MAX_SAFE_INTEGER) return nearest;
    // Number() overflowed to infinity. A huge bigint stands in, so that the value is refused as too large.
    if (!Number.isFinite(nearest)) return BigInt(Math.sign(nearest)) * 2n ** 1024n;
    const [, sign, whole = "", fraction = "", exponent = "0"] = decimal;
    const digits = whole + fraction;
    const point = whole.length + Number(exponent);
    return /[1-9]/.test(digits.slice(point))
      ? nearest
      : BigInt(sign + digits.padEnd(point, "0").slice(0, point));
  }
  const radix = RADIX.exec(plain);
  if (radix) {
    const value = radix[1] === "-" ? -BigInt(radix[2]!) : BigInt(radix[2]!);
    return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  }
  const word = WORDS.get(plain.replace(/^[+-]/, "").toLowerCase());
  return word && plain.startsWith("-") ? -word : word;
}

/** `value` as `type` holds it. Floats are rounded; a fraction in an integer, or an overflow, is refused. */
export function fitValue(value: Scalar, type: NumberType): Scalar {
  const { kind, bytes, min, max } = NUMBER_FORMATS[type];
  if (kind === "float") {
    const rounded = roundToFloat(Number(value), type);
    if (Number.isFinite(rounded) || (typeof value === "number" && !Number.isFinite(value))) return rounded;
  } else if (typeof value === "number" && !Number.isInteger(value)) {
    throw new DataError(`${value} is not a whole number, as ${type} needs`, "use a float type, or round it");
  } else if (value >= min && value <= max) {
    return bytes === 8 ? BigInt(value) : Number(value);
  }
  const shown =
    Math.abs(Number(value)) < 1e21 ? value : Number.isFinite(Number(value)) ? Number(value) : "the value";
  throw new DataError(
    `${shown} does not fit in ${type}, which holds ${formatValue(min, type)} to ${formatValue(max, type)}`,
    "use a wider type, or change the value",
  );
}

/** What a user wrote, as a number. For an integer type, a large JSON number may already have lost digits. */
export function readValue(value: number | string, type: NumberType): Scalar {
  const parsed = typeof value === "string" ? parseNumber(value) : value;
  if (parsed === undefined) throw new DataError(`${quote(String(value))} is not a number`);
  const mayBeRounded =
    typeof parsed === "number" && Number.isInteger(parsed) && !Number.isSafeInteger(parsed);
  if (mayBeRounded && NUMBER_FORMATS[type].bytes === 8 && !isFloat(type)) {
    throw new DataError(
      `${value} is too large to be read exactly as a whole number`,
      'write every digit, in a string: "9007199254740993"',
    );
  }
  return parsed;
}

/** What a user wrote, as `type` holds it. */
export function toScalar(value: number | string, type: NumberType): Scalar {
  return fitValue(readValue(value, type), type);
}

/** The shortest text that reads back as the same value of `type`. */
export function formatValue(value: Scalar, type: NumberType): string {
  if (Object.is(value, -0)) return isFloat(type) ? "-0" : "0";
  if (typeof value === "number" && Number.isFinite(value) && isFloat(type) && type !== "f64") {
    // Whole numbers read better in full, as long as every digit is significant.
    if (Number.isInteger(value) && Math.abs(value) <= 2 ** 24) return String(value);
    // Any decimal with the starting number of digits survives a round trip, so trying fewer would only drop
    // trailing zeros.
    for (let digits = type === "f32" ? 6 : type === "f16" ? 3 : 2; digits <= 9; digits++) {
      const shorter = Number(value.toPrecision(digits));
      if (roundToFloat(shorter, type) !== value) continue;
      return Math.abs(shorter) >= 1e9 || Math.abs(shorter) < 1e-4 ? shorter.toExponential() : String(shorter);
    }
  }
  return String(value);
}

/** `value` minus `other`, which has the same type. It is 0 between equal infinities, and between NaNs. */
export function differenceOf(value: Scalar, other: Scalar): Scalar {
  if (typeof value === "bigint") return value - BigInt(other);
  return value === other || Object.is(value, other) ? 0 : value - Number(other);
}
