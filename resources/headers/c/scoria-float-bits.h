// Tests and builds floats through their bits, which gives the same answer on every device and in every float mode.
#ifndef SCORIA_FLOAT_BITS_H
#define SCORIA_FLOAT_BITS_H

#include "scoria.h"

#define SCORIA_HELPER static inline __attribute__((always_inline))

#define SCORIA_SIGN 0x80000000u
#define SCORIA_INFINITY 0x7f800000u
#define SCORIA_ONE 0x3f800000u
#define SCORIA_SMALLEST_NORMAL 0x00800000u
#define SCORIA_NAN __builtin_nanf("")

SCORIA_HELPER uint32_t scoria_bits(float x) { return (union { float value; uint32_t bits; }){.value = x}.bits; }
SCORIA_HELPER float scoria_float(uint32_t bits) { return (union { uint32_t bits; float value; }){.bits = bits}.value; }
// The bits of |x|. They sort as the magnitudes do, with NaNs above infinity.
SCORIA_HELPER uint32_t scoria_size(float x) { return scoria_bits(x) & ~SCORIA_SIGN; }
SCORIA_HELPER uint32_t scoria_sign(float x) { return scoria_bits(x) & SCORIA_SIGN; }
SCORIA_HELPER bool scoria_below(float x, float limit) { return scoria_size(x) < scoria_bits(limit); }
SCORIA_HELPER bool scoria_is_nan(float x) { return scoria_size(x) > SCORIA_INFINITY; }
SCORIA_HELPER float scoria_abs(float x) { return scoria_float(scoria_size(x)); }
SCORIA_HELPER float scoria_flip(float x, uint32_t sign) { return scoria_float(scoria_bits(x) ^ sign); }

// A select. Both values are computed first, so clang has nothing to put in a branch.
SCORIA_HELPER float scoria_choose(bool condition, float yes, float no) { return condition ? yes : no; }

// The lesser of two floats' bits. As unsigned numbers, negative floats follow positive ones, and grow with their size.
SCORIA_HELPER float scoria_least_bits(float x, float y) {
  return scoria_float(scoria_bits(x) < scoria_bits(y) ? scoria_bits(x) : scoria_bits(y));
}

// x > limit, for a positive limit, and x < limit, for a negative one. A NaN counts as a large number of its sign.
SCORIA_HELPER bool scoria_over(float x, float limit) { return (int32_t)scoria_bits(x) > (int32_t)scoria_bits(limit); }
SCORIA_HELPER bool scoria_under(float x, float limit) { return scoria_bits(x) > scoria_bits(limit); }

// The bits of |x|, with a subnormal normalised: its exponent field is then zero or negative.
SCORIA_HELPER int32_t scoria_normalised(float x) {
  int32_t size = scoria_size(x), scaled = scoria_bits((float)size) - (149 << 23);
  return size < (int32_t)SCORIA_SMALLEST_NORMAL ? scaled : size;
}

// The 24-bit significand of normalised bits.
SCORIA_HELPER uint32_t scoria_significand(int32_t bits) { return (bits & 0x7fffff) | 0x800000; }

// Rounds to the nearest float, which may be subnormal or infinite. Bit 30 is the significand's leading one, and the
// exponent is biased.
SCORIA_HELPER float scoria_pack(uint32_t significand, int32_t exponent) {
  if (exponent > 254) return scoria_float(SCORIA_INFINITY);
  if (exponent < -23) return 0;
  uint32_t shift = exponent > 0 ? 7 : 8 - exponent;
  uint32_t rounded = (significand + (1u << (shift - 1)) - 1 + (significand >> shift & 1)) >> shift;
  return scoria_float(rounded + (exponent > 0 ? (exponent - 1) << 23 : 0));
}

// x * 2^power, for a positive normal x.
SCORIA_HELPER float scoria_scale(float x, int32_t power) {
  int32_t bits = scoria_bits(x);
  return scoria_pack(scoria_significand(bits) << 7, (bits >> 23) + power);
}

#endif
