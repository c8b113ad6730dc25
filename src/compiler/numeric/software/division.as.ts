import { highProduct, reciprocal, wideProduct } from "./estimates.as";

/** About the top 28 bits of `rest` over the divisor, and never more than that quotient. */
function partialQuotient(rest: u64, inverse: u32, shift: u64): u64 {
  return (wideProduct(u32(rest >> 32), inverse) + u64(highProduct(u32(rest), inverse))) >> (63 - shift);
}

/** Unsigned 64-bit division from 32-bit parts. A zero divisor gives any value. */
export function divideUnsigned(dividend: u64, divisor: u64): u64 {
  const shift = clz<u64>(divisor);
  const inverse = reciprocal(u32((divisor << shift) >> 32));
  let quotient = partialQuotient(dividend, inverse, shift);
  quotient += partialQuotient(dividend - quotient * divisor, inverse, shift);
  quotient += partialQuotient(dividend - quotient * divisor, inverse, shift);
  return quotient + u64(dividend - quotient * divisor >= divisor);
}
