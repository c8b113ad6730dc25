import { type ElementType, type Field, layoutOf } from "./data/element-type.ts";
import { isFloat, NUMBER_FORMATS, type Scalar, viewOf } from "./data/number-types.ts";
import { formatValue } from "./data/values.ts";

/** How far a value may be from the expected one. It passes if it is within any of the three bounds. */
export interface Tolerance {
  readonly ulp?: number;
  /** As a fraction of the expected value. */
  readonly relative?: number;
  readonly absolute?: number;
  /** The fraction of elements that may be outside the bounds. */
  readonly outliers?: number;
}

/** One number that is not the expected one. Values are text, since JSON has no NaN or 64-bit integer. */
export interface Difference {
  /** The element's index. */
  readonly index: number;
  /** The struct member or colour channel. Empty for a plain number. */
  readonly field: string;
  readonly actual: string;
  readonly expected: string;
  /** Both are absent when a value is infinite or NaN, and `ulp` for integers too. */
  readonly absolute?: number;
  readonly ulp?: number;
}

export interface Comparison {
  readonly ok: boolean;
  readonly elements: number;
  /** Elements outside the tolerance. */
  readonly differing: number;
  /** Elements that are within it, but not equal. */
  readonly inexact: number;
  /** The largest difference outside the tolerance or, if there is none, within it. */
  readonly worst?: Difference;
  /** The differences in the first few elements that are outside the tolerance. */
  readonly first: readonly Difference[];
  readonly tolerance: Tolerance;
}

export interface CompareOptions {
  /** By default, every value must be equal. */
  readonly tolerance?: Tolerance;
  /** With no tolerance, tell 0 from -0. */
  readonly signedZeros?: boolean;
}

interface Candidate {
  readonly index: number;
  readonly field: Field;
  readonly error: number;
}

const FIRST_DIFFERENCES = 8;

/**
 * Compares two buffers of one size, number by number. Any NaN equals any other, and padding is ignored.
 * An element that has floats takes the tolerance for those alone, and its integers must be equal.
 */
export function compareBuffers(
  actualBytes: Uint8Array,
  expectedBytes: Uint8Array,
  type: ElementType,
  { tolerance = {}, signedZeros = false }: CompareOptions = {},
): Comparison {
  const { stride, fields } = layoutOf(type);
  const [actual, expected] = [viewOf(actualBytes), viewOf(expectedBytes)];
  const { ulp = 0, relative = 0, absolute = 0, outliers = 0 } = tolerance;
  const zerosDiffer = signedZeros && ulp + relative + absolute === 0;
  const hasFloats = fields.some((field) => isFloat(field.type));
  const describe = ({ index, field }: Candidate): Difference =>
    describeDifference(actual, expected, index, field, index * stride + field.offset);

  const elements = Math.floor(expectedBytes.length / stride);
  const first: Difference[] = [];
  let differing = 0;
  let inexact = 0;
  let worstOutside: Candidate | undefined;
  let worstWithin: Candidate | undefined;
  for (let index = 0; ; index++) {
    index = Math.floor(nextUnequalByte(actual, expected, index * stride) / stride);
    if (index >= elements) break;
    let outside: Candidate | undefined;
    let unequal = false;
    for (const field of fields) {
      const offset = index * stride + field.offset;
      const { read } = NUMBER_FORMATS[field.type];
      const got = read(actual, offset);
      const wanted = read(expected, offset);
      if (Object.is(got, wanted) || (got === wanted && !zerosDiffer)) continue;
      unequal = true;
      const error = distance(got, wanted);
      const float = isFloat(field.type);
      const within =
        float === hasFloats &&
        error > 0 &&
        error < Infinity &&
        (error <= absolute ||
          error <= relative * Math.abs(Number(wanted)) ||
          (float && ulpDistance(actual, expected, offset, field) <= ulp));
      if (within) {
        if (error > (worstWithin?.error ?? -1)) worstWithin = { index, field, error };
      } else if (error > (outside?.error ?? -1)) outside = { index, field, error };
    }
    if (!outside) {
      if (unequal) inexact++;
      continue;
    }
    if (differing++ < FIRST_DIFFERENCES) first.push(describe(outside));
    if (outside.error > (worstOutside?.error ?? -1)) worstOutside = outside;
  }
  const worst = worstOutside ?? worstWithin;
  const ok = differing <= outliers * elements;
  return { ok, elements, differing, inexact, worst: worst && describe(worst), first, tolerance };
}

/** The offset of the first unequal byte from `offset` on, or the length. */
function nextUnequalByte(left: DataView, right: DataView, offset: number): number {
  const length = right.byteLength;
  while (offset + 4 <= length && left.getInt32(offset) === right.getInt32(offset)) offset += 4;
  while (offset < length && left.getUint8(offset) === right.getUint8(offset)) offset++;
  return offset;
}

function distance(left: Scalar, right: Scalar): number {
  const difference = typeof left === "bigint" ? Number(left - BigInt(right)) : left - Number(right);
  return Number.isNaN(difference) ? Infinity : Math.abs(difference);
}

/** The distance between the two floats at `offset`, in units in the last place (ULP). */
function ulpDistance(left: DataView, right: DataView, offset: number, { type }: Field): number {
  if (type === "f64") {
    const rank = (bits: bigint): bigint => (bits < 0n ? -BigInt.asUintN(63, bits) : bits);
    return distance(rank(left.getBigInt64(offset, true)), rank(right.getBigInt64(offset, true)));
  }
  const rank = (view: DataView): number => {
    const isShort = NUMBER_FORMATS[type].bytes === 2;
    const bits = isShort ? view.getInt16(offset, true) : view.getInt32(offset, true);
    return bits < 0 ? -(bits & (isShort ? 0x7fff : 0x7fffffff)) : bits;
  };
  return Math.abs(rank(left) - rank(right));
}

function describeDifference(
  actual: DataView,
  expected: DataView,
  index: number,
  field: Field,
  offset: number,
): Difference {
  const { type, name } = field;
  const got = NUMBER_FORMATS[type].read(actual, offset);
  const wanted = NUMBER_FORMATS[type].read(expected, offset);
  const values = { index, field: name, actual: formatValue(got, type), expected: formatValue(wanted, type) };
  const absolute = distance(got, wanted);
  if (absolute === Infinity) return values;
  return {
    ...values,
    absolute,
    ulp: isFloat(type) ? ulpDistance(actual, expected, offset, field) : undefined,
  };
}

/** Such as `4 ULP, or 0.001 absolute`. */
export function describeTolerance({ ulp, relative, absolute, outliers }: Tolerance): string {
  const bounds = [
    ulp && `${ulp} ULP`,
    relative && `${briefly(relative)} relative`,
    absolute && `${briefly(absolute)} absolute`,
  ].filter(Boolean);
  const exceptions = outliers ? `, except in ${briefly(100 * outliers)}% of the elements` : "";
  return (bounds.join(", or ") || "none") + exceptions;
}

/** The lines under a failed comparison's heading. `source` says where the expected values came from. */
export function describeDifferences(buffer: string, comparison: Comparison, source: string): string[] {
  const { worst, first, differing, tolerance } = comparison;
  if (!worst) return [];
  const place = `${buffer}[${worst.index}]${worst.field && `.${worst.field}`}`;
  const ulp = worst.ulp === undefined ? "" : `, ${worst.ulp} ULP`;
  const size = worst.absolute === undefined ? "" : ` (off by ${briefly(worst.absolute)}${ulp})`;
  return [
    `worst: ${place} is ${worst.actual}, and ${source} has ${worst.expected}${size}`,
    `first at: ${first.map(({ index }) => index).join(", ")}${differing > first.length ? ", …" : ""}`,
    `tolerance: ${describeTolerance(tolerance)}`,
  ];
}

function briefly(value: number): string {
  return String(Number(value.toPrecision(3)));
}
