import { highProduct, reciprocal, rootEstimate, wideProduct } from "./estimates.as";
import {
  bias,
  canonicalNan,
  exponentBits,
  exponentField,
  exponentOf,
  infinity,
  magnitudeOf,
  placeExponent,
  shiftLeft,
  significandOf,
  signBit,
  signOf,
  width,
} from "./format.as";
import { guardBits, roundAnyRange, roundInRange, shiftRightSticky } from "./rounding.as";

/** The significand, not normalised, with room above it for a carry. */
function addend<T>(magnitude: T, exponent: i32): T {
  return shiftLeft<T>(magnitude - placeExponent<T>(exponent - 1), guardBits<T>() - 1);
}

export function add<T>(a: T, b: T): T {
  const swapped = magnitudeOf<T>(a) < magnitudeOf<T>(b);
  const dominant = select<T>(b, a, swapped);
  const large = magnitudeOf<T>(dominant);
  const small = magnitudeOf<T>(select<T>(a, b, swapped));
  const opposite = signOf<T>(a ^ b) != 0;

  const exponent = max(exponentField<T>(large), 1);
  const smallExponent = max(exponentField<T>(small), 1);
  const aligned = shiftRightSticky<T>(addend<T>(small, smallExponent), exponent - smallExponent);
  const sum = addend<T>(large, exponent) + select<T>(0 - aligned, aligned, opposite);
  const shift = min(i32(clz<T>(sum)) - 1, exponent);
  const rounded = roundInRange<T>(exponent + 1 - shift, shiftLeft<T>(sum, shift));

  const magnitude = select<T>(large, min<T>(rounded, infinity<T>()), large == infinity<T>());
  const result = select<T>(signOf<T>(a & b), signOf<T>(dominant) | magnitude, sum == 0);
  const invalid = i32(large > infinity<T>()) | (i32(opposite) & i32(small == infinity<T>()));
  return select<T>(canonicalNan<T>(), result, invalid);
}

export function subtract<T>(a: T, b: T): T {
  return add<T>(a, b ^ signBit<T>());
}

/** The upper half of the full product, with a sticky bit. */
function stickyProduct<T>(a: T, b: T): T {
  if (sizeof<T>() == 4) return (highProduct(u32(a), u32(b)) as T) | ((a * b != 0) as T);
  const aHigh = u32(u64(a) >> 32);
  const bHigh = u32(u64(b) >> 32);
  const low = wideProduct(u32(a), u32(b));
  const first = wideProduct(aHigh, u32(b)) + (low >> 32);
  const second = wideProduct(u32(a), bHigh) + u64(u32(first));
  const high = wideProduct(aHigh, bHigh) + (first >> 32) + (second >> 32);
  return (high as T) | (((u32(low) | u32(second)) != 0) as T);
}

/** Rounds a significand whose leading one may be one place too low. */
function roundNearlyNormal<T>(exponent: i32, significand: T): T {
  const low = significand >> ((width<T>() - 2) as T) == 0;
  return roundAnyRange<T>(exponent - i32(low), select<T>(significand << 1, significand, low));
}

export function multiply<T>(a: T, b: T): T {
  const product = stickyProduct<T>(significandOf<T>(a), significandOf<T>(b) >> 1);
  const rounded = roundNearlyNormal<T>(exponentOf<T>(a) + exponentOf<T>(b) - bias<T>() + 1, product);

  const x = magnitudeOf<T>(a);
  const y = magnitudeOf<T>(b);
  const zero = i32(x == 0) | i32(y == 0);
  const infinite = i32(x == infinity<T>()) | i32(y == infinity<T>());
  const invalid = i32(x > infinity<T>()) | i32(y > infinity<T>()) | (zero & infinite);
  return finish<T>(signOf<T>(a ^ b), rounded, zero, infinite, invalid);
}

function finish<T>(sign: T, rounded: T, zero: i32, infinite: i32, invalid: i32): T {
  const magnitude = select<T>(infinity<T>(), select<T>(0, rounded, zero), infinite);
  return select<T>(canonicalNan<T>(), sign | magnitude, invalid);
}

/** The quotient of two 24-bit significands, by long division on 8-bit digits. */
function stickyQuotient32(dividend: u32, divisor: u32): u32 {
  const first = (dividend << 8) / divisor;
  let rest = (dividend << 8) - first * divisor;
  const second = (rest << 8) / divisor;
  rest = (rest << 8) - second * divisor;
  const third = (rest << 8) / divisor;
  rest = (rest << 8) - third * divisor;
  // Rounding needs one bit more.
  const last = rest << 1 >= divisor;
  rest = (rest << 1) - select<u32>(divisor, 0, last);
  return (first << 22) | (second << 14) | (third << 6) | (u32(last) << 5) | u32(rest != 0);
}

/** The next 27 bits of a quotient, or one less. The remainder is below twice the divisor, and stays so. */
function quotientDigit(rest: u64, inverse: u32): u64 {
  return u64(highProduct(u32(rest >> 22), inverse) >> 3);
}

/** The quotient of two 53-bit significands. */
function stickyQuotient64(dividend: u64, divisor: u64): u64 {
  const inverse = reciprocal(u32(divisor >> 21));
  const first = quotientDigit(dividend, inverse);
  let rest = (dividend << 27) - first * divisor;
  const second = quotientDigit(rest, inverse);
  rest = (rest << 27) - second * divisor;
  const short = rest >= divisor;
  rest -= select<u64>(divisor, 0, short);
  return (((first << 27) + second + u64(short)) << 8) | u64(rest != 0);
}

export function divide<T>(a: T, b: T): T {
  const dividend = significandOf<T>(a) >> (exponentBits<T>() as T);
  const divisor = significandOf<T>(b) >> (exponentBits<T>() as T);
  const quotient =
    sizeof<T>() == 4
      ? (stickyQuotient32(u32(dividend), u32(divisor)) as T)
      : (stickyQuotient64(u64(dividend), u64(divisor)) as T);
  const rounded = roundNearlyNormal<T>(exponentOf<T>(a) - exponentOf<T>(b) + bias<T>(), quotient);

  const x = magnitudeOf<T>(a);
  const y = magnitudeOf<T>(b);
  const zero = i32(x == 0) | i32(y == infinity<T>());
  const infinite = i32(x == infinity<T>()) | i32(y == 0);
  const invalid = i32(x > infinity<T>()) | i32(y > infinity<T>()) | (zero & infinite);
  return finish<T>(signOf<T>(a ^ b), rounded, zero, infinite, invalid);
}

/**
 * The root of `square`, rounded down and given a sticky bit. `root` is right or one too low. The squares may overflow,
 * but their difference is small enough to be right.
 */
function settleRoot<T>(root: T, square: T): T {
  const rest = square - root * root;
  const step = root * 2 + 1;
  const short = rest >= step;
  return shiftLeft<T>(root + (short as T), guardBits<T>() - 1) | ((rest != select<T>(step, 0, short)) as T);
}

function stickyRoot32(radicand: u32): u32 {
  return settleRoot<u32>(rootEstimate(radicand) >> 6, radicand << 18);
}

function stickyRoot64(radicand: u64): u64 {
  const root = rootEstimate(u32(radicand >> 32));
  const rest = (radicand >> 2) - wideProduct(root, root);
  const digit = highProduct(u32(rest >> 2), reciprocal(2 * root + 2)) >> 6;
  return settleRoot<u64>((u64(root) << 23) + u64(digit), radicand << 44);
}

export function squareRoot<T>(value: T): T {
  const exponent = exponentOf<T>(value) + bias<T>();
  const radicand = select<T>(significandOf<T>(value), significandOf<T>(value) >> 1, exponent & 1);
  const root = sizeof<T>() == 4 ? (stickyRoot32(u32(radicand)) as T) : (stickyRoot64(u64(radicand)) as T);
  // Negative numbers and NaNs both have bits above infinity's.
  const result = select<T>(canonicalNan<T>(), roundInRange<T>(exponent >> 1, root), value > infinity<T>());
  return select<T>(value, result, i32(magnitudeOf<T>(value) == 0) | i32(value == infinity<T>()));
}
