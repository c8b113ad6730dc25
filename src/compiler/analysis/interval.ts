/**
 * The i32 values `low`, `low + 1`, … `high`, counted modulo 2³². So one interval can stand for -1…5
 * or for 0…3,000,000,000, and sums need no notion of sign.
 */
export interface Interval {
  readonly low: number;
  readonly high: number;
}

const MODULUS = 2 ** 32;
const SIGN = 2 ** 31;

export const ANY: Interval = { low: 0, high: MODULUS - 1 };
const ANY_SIGNED: Interval = { low: -SIGN, high: SIGN - 1 };

export function interval(low: number, high: number = low): Interval {
  if (high - low >= MODULUS - 1 || !Number.isSafeInteger(low) || !Number.isSafeInteger(high)) return ANY;
  const shift = low >= -SIGN && low < SIGN ? 0 : Math.floor((low + SIGN) / MODULUS) * MODULUS;
  return { low: low - shift, high: high - shift };
}

export function widthOf({ low, high }: Interval): number {
  return high - low;
}

/** The true bounds of the values when they are read as unsigned. */
export function unsigned(values: Interval): Interval {
  if (values.low >= 0) return values.high < MODULUS ? values : ANY;
  return values.high < 0 ? { low: values.low + MODULUS, high: values.high + MODULUS } : ANY;
}

export function signed(values: Interval): Interval {
  return values.high < SIGN ? values : ANY_SIGNED;
}

/** A signed or unsigned reading of intervals. */
export interface View {
  readonly of: (values: Interval) => Interval;
  readonly all: Interval;
}
export const UNSIGNED: View = { of: unsigned, all: ANY };
export const SIGNED: View = { of: signed, all: ANY_SIGNED };

/** An interval that contains the union of the two. */
export function join(a: Interval, b: Interval): Interval {
  if (a === b || a === ANY || b === ANY) return a === b ? a : ANY;
  const [first, second] = a.low <= b.low ? [a, b] : [b, a];
  const direct = interval(first.low, Math.max(first.high, second.high));
  const around = interval(second.low, Math.max(second.high, first.high + MODULUS));
  return widthOf(around) < widthOf(direct) ? around : direct;
}

/**
 * An interval that contains the intersection. If that is empty the code is unreachable, and any result is sound.
 */
export function meet(a: Interval, b: Interval): Interval {
  if (a === ANY || b === ANY) return a === ANY ? b : a;
  let only: Interval | undefined;
  for (let shift = -MODULUS; shift <= MODULUS; shift += MODULUS) {
    const [low, high] = [Math.max(a.low, b.low + shift), Math.min(a.high, b.high + shift)];
    if (low > high) continue;
    if (only) return widthOf(b) < widthOf(a) ? b : a;
    only = interval(low, high);
  }
  return only ?? a;
}

export function areDisjoint(a: Interval, b: Interval): boolean {
  return [-MODULUS, 0, MODULUS].every(
    (shift) => Math.max(a.low, b.low + shift) > Math.min(a.high, b.high + shift),
  );
}

export function add(a: Interval, b: Interval): Interval {
  return interval(a.low + b.low, a.high + b.high);
}

export function subtract(a: Interval, b: Interval): Interval {
  return interval(a.low - b.high, a.high - b.low);
}

export function multiply(a: Interval, b: Interval): Interval {
  const products = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high];
  return interval(Math.min(...products), Math.max(...products));
}

/** Whether `a < b`, or with `orEqual` `a <= b`, where that is the same for all their values. */
export function isBelow(view: View, a: Interval, b: Interval, orEqual: boolean): boolean | undefined {
  const [left, right] = [view.of(a), view.of(b)];
  const slack = orEqual ? 1 : 0;
  return left.high < right.low + slack ? true : left.low >= right.high + slack ? false : undefined;
}
