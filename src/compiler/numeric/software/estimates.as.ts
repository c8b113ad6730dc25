// Starting points for long division and square roots. None is ever too high, so a remainder is never negative.

export function wideProduct(a: u32, b: u32): u64 {
  return u64(a) * u64(b);
}

export function highProduct(a: u32, b: u32): u32 {
  return u32(wideProduct(a, b) >> 32);
}

/** At most 2^63 / (divisor + 1), and within one part in 2^28 of it. The divisor's top bit is set. */
export function reciprocal(divisor: u32): u32 {
  const rough = (u32.MAX_VALUE / ((divisor >> 16) + 1)) << 15;
  // One step of Newton's method.
  const shortfall = (u64(1) << 63) - wideProduct(divisor, rough) - u64(rough);
  return rough + (highProduct(rough, u32(shortfall >> 17)) >> 14);
}

/** At most sqrt(value * 2^30), and less than 2 below it. One of the value's two top bits is set. */
export function rootEstimate(value: u32): u32 {
  // A line that is within 4% of the root, then two steps of Heron's method.
  let root = (((value >> 16) * 11) >> 4) + 22500;
  root = (root + value / root) >> 1;
  root = min<u32>((root + value / root) >> 1, 0xffff);
  root -= u32(root * root > value);
  const extended = (root << 15) + ((value - root * root) << 14) / root;
  return min<u32>(extended, 0x7fffffff) - 1;
}
