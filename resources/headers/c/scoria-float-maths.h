// The float functions of <math.h> that use the device's maths, made to hold for every argument as C's Annex F asks.
//
// Vulkan bounds the error of its functions only on part of their range, and promises nothing for NaN, infinity,
// subnormals or the sign of zero. So each function here gives ordinary arguments to the device and handles the rest
// itself. Arguments are classified by their bits, because a driver may flush subnormals or assume finite floats.
//
// The common functions compute a result for any argument, and then replace it where the argument was special. A few
// selects cost a GPU about what one branch does, and a CPU driver far less. Only long, rare cases get a branch.
//
// This header needs no C library and defines none of <math.h>'s macros. It can be included before a library's own
// <math.h>, whose declarations then refer to these definitions. docs/toolchains.md gives the error bounds.
#ifndef SCORIA_FLOAT_MATHS_H
#define SCORIA_FLOAT_MATHS_H

#include "scoria-float-bits.h"
#include "scoria.h"

#ifndef SPV_LIBRARY
#define SPV_LIBRARY static inline
#endif

#define SCORIA_PI 3.14159265358979f

// x + c3 x^3 + c5 x^5 + c7 x^7, for |x| <= 1/4. Near zero, Vulkan's absolute error bounds say nothing useful.
SCORIA_HELPER float scoria_odd_series(float x, float c3, float c5, float c7) {
  float square = x * x, tail = c7 == 0 ? c5 : c5 + square * c7;
  return scoria_choose(scoria_below(x, 0x1p-12f), x, x + x * square * (c3 + square * tail));
}

// ---- Sine, cosine and tangent. Vulkan bounds them only on [-pi, pi] ----

// The fractional part of x / 2pi, in units of 2^-64, for a finite x >= 128 (Payne and Hanek's reduction).
SCORIA_HELPER uint64_t scoria_turns(float x) {
  // w0 to w7 are the bits of 1 / 2pi, and the exponent chooses 96 of them. Selects do that without a table in memory.
  uint32_t w0 = 0, w1 = 0x28be60db, w2 = 0x9391054a, w3 = 0x7f09d5f4;
  uint32_t w4 = 0x7d4d3770, w5 = 0x36d8a566, w6 = 0x4f10e410, w7 = 0x7f9458ea;
  uint32_t first = (scoria_size(x) >> 23) - 118, shift = first & 31;
  if (first & 128) w0 = w4, w1 = w5, w2 = w6, w3 = w7;
  if (first & 64) w0 = w2, w1 = w3, w2 = w4, w3 = w5, w4 = w6;
  if (first & 32) w0 = w1, w1 = w2, w2 = w3, w3 = w4;
  uint32_t high = w0 << shift | w1 >> 1 >> (31 - shift);
  uint32_t middle = w1 << shift | w2 >> 1 >> (31 - shift);
  uint32_t low = w2 << shift | w3 >> 1 >> (31 - shift);
  uint32_t significand = scoria_significand(scoria_bits(x));
  return ((uint64_t)(significand * high) << 32) + (uint64_t)significand * middle + ((uint64_t)significand * low >> 32);
}

typedef struct {
  float rest;
  // SCORIA_SIGN if k is odd, else 0.
  uint32_t odd;
} scoria_angle;

// Writes a finite |x| as (k * step - offset) * pi/2 + rest, with about the smallest rest. `step` is 1 or 2.
SCORIA_HELPER scoria_angle scoria_reduce(float x, uint32_t step, uint32_t offset) {
  // Adding 128 leaves the whole part in bits 16 to 22, which spares the range tests of a conversion.
  float size = scoria_abs(x);
  uint32_t k = scoria_bits(size * (2 / SCORIA_PI / step) + (128.5f + (float)offset / step)) >> 16 & 127;
  // Pi/2 is in three parts, so that the first two products are exact (Cody and Waite's reduction).
  float quarters = (int32_t)(k * step - offset);
  scoria_angle near = {size - quarters * 0x1.921fp0f - quarters * 0x1.6a88p-17f - quarters * 0x1.0b4612p-34f, k << 31};
  if (__builtin_expect(scoria_below(x, 128), 1)) return near;
  uint64_t steps = (scoria_turns(x) + ((uint64_t)offset << 62)) << (2 - step);
  uint32_t high = steps >> 31, low = steps << 1, negative = (int32_t)high >> 31;
  float rest = ((float)(high ^ negative) + (float)(low ^ negative) * 0x1p-32f) * (0x1p-33f * SCORIA_PI * step);
  return (scoria_angle){scoria_flip(rest, high & SCORIA_SIGN), ((uint32_t)(steps >> 32) ^ high) & SCORIA_SIGN};
}

// The sine of |x| + offset * pi/2, for a finite x.
SCORIA_HELPER float scoria_sine(float x, uint32_t offset) {
  scoria_angle angle = scoria_reduce(x, 2, offset);
  float size = scoria_abs(angle.rest), series = scoria_odd_series(size, -1.f / 6, 1.f / 120, 0);
  float sine = scoria_choose(scoria_below(size, 0.25f), series, spv_min(spv_sin(size), 1));
  return scoria_flip(sine, scoria_sign(angle.rest) ^ angle.odd);
}

// `tiny` for an x next to zero, NaN for one that is not finite, and otherwise `usual`.
SCORIA_HELPER float scoria_periodic(float x, float tiny, float usual) {
  float finite = scoria_choose(scoria_below(x, 0x1p-12f), tiny, usual);
  return scoria_choose(scoria_size(x) < SCORIA_INFINITY, finite, SCORIA_NAN);
}

SPV_LIBRARY float sinf(float x) { return scoria_periodic(x, x, scoria_flip(scoria_sine(x, 0), scoria_sign(x))); }
SPV_LIBRARY float cosf(float x) { return scoria_periodic(x, 1, scoria_sine(x, 1)); }

SPV_LIBRARY float tanf(float x) {
  scoria_angle angle = scoria_reduce(x, 1, 0);
  float series = scoria_odd_series(angle.rest, 1.f / 3, 2.f / 15, 17.f / 315);
  float tangent = scoria_choose(scoria_below(angle.rest, 0.25f), series, spv_tan(angle.rest));
  return scoria_periodic(x, x, scoria_flip(angle.odd ? -1 / tangent : tangent, scoria_sign(x)));
}

// ---- Their inverses ----

SCORIA_HELPER float scoria_small_asin(float x) { return scoria_odd_series(x, 1.f / 6, 3.f / 40, 15.f / 336); }

// acos |x| for 7/8 <= |x| <= 1, where the device's 1 - x * x would cancel.
SCORIA_HELPER float scoria_small_acos(float x) { return 2 * scoria_small_asin(spv_sqrt((1 - scoria_abs(x)) * 0.5f)); }

SPV_LIBRARY float asinf(float x) {
  if (scoria_below(x, 0.25f)) return scoria_small_asin(x);
  if (scoria_below(x, 0.875f)) return spv_asin(x);
  if (scoria_size(x) > SCORIA_ONE) return SCORIA_NAN;
  return scoria_flip(SCORIA_PI / 2 - scoria_small_acos(x), scoria_sign(x));
}

SPV_LIBRARY float acosf(float x) {
  if (scoria_below(x, 0x1p-12f)) return SCORIA_PI / 2 - x;
  if (scoria_below(x, 0.875f)) return spv_acos(x);
  if (scoria_size(x) > SCORIA_ONE) return SCORIA_NAN;
  float angle = scoria_small_acos(x);
  return scoria_sign(x) ? SCORIA_PI - angle : angle;
}

SPV_LIBRARY float atanf(float x) {
  if (scoria_below(x, 0x1p-12f) || scoria_is_nan(x)) return x;
  return scoria_below(x, 0x1p25f) ? spv_atan(x) : scoria_flip(SCORIA_PI / 2, scoria_sign(x));
}

SPV_LIBRARY float atan2f(float y, float x) {
  if (scoria_is_nan(x) || scoria_is_nan(y)) return SCORIA_NAN;
  // Only the ratio matters, so the device gets both near 1, where its division can neither overflow nor underflow.
  int32_t rise = scoria_normalised(y), run = scoria_normalised(x), power = (rise >> 23) - (run >> 23);
  float top = scoria_float((rise & 0x7fffff) | SCORIA_ONE), bottom = scoria_float((run & 0x7fffff) | SCORIA_ONE);
  bool left = scoria_sign(x), endless_y = rise == SCORIA_INFINITY, endless_x = run == SCORIA_INFINITY;
  float angle;
  if (endless_x && endless_y) angle = left ? 0.75f * SCORIA_PI : 0.25f * SCORIA_PI;
  else if (endless_x || scoria_size(y) == 0) angle = left ? SCORIA_PI : 0;
  else if (endless_y || power > 25) angle = SCORIA_PI / 2;
  else if (power < -25) angle = left ? SCORIA_PI : scoria_scale(top / bottom, power);
  else angle = spv_atan2(scoria_float(scoria_bits(top) + ((uint32_t)power << 23)), scoria_flip(bottom, scoria_sign(x)));
  return scoria_flip(angle, scoria_sign(y));
}

// ---- Exponentials. Near overflow and underflow, the power of two is applied to the result's bits ----

// e^x * 2^power, for |x| >= 80.
SCORIA_HELPER float scoria_far_exp(float x, int32_t power) {
  if (!scoria_below(x, 128)) return scoria_is_nan(x) ? x : scoria_float(scoria_sign(x) ? 0 : SCORIA_INFINITY);
  int32_t whole = (int32_t)(x * 1.44269504f);
  // ln 2 is in two parts, so that the first product is exact.
  return scoria_scale(spv_exp(x - whole * 0x1.62e4p-1f - whole * 0x1.7f7d1cp-20f), whole + power);
}

// If `tiny`, x * 2^-126 for an x from 0 to 1, and otherwise x. The fraction of 1 + x is that subnormal, rounded.
SCORIA_HELPER float scoria_subnormal_if(bool tiny, float x) {
  float one = scoria_choose(tiny, 1, 0);
  return scoria_float(scoria_bits(x + one) - scoria_bits(one));
}

SPV_LIBRARY float expf(float x) {
  // A subnormal result is computed 2^126 times too large. The limit is just above -126 ln 2, so that the device's
  // error cannot take any other result below the normal range.
  bool tiny = scoria_under(x, -87.33652f);
  float shifted = scoria_least_bits(x, -128) + scoria_choose(tiny, 87.3365448f, 0);
  float result = scoria_subnormal_if(tiny, spv_exp(shifted));
  result = scoria_choose(scoria_below(x, 0x1p-25f), 1, result);
  result = scoria_choose(scoria_over(x, 88.7228317f), scoria_float(SCORIA_INFINITY), result);
  return scoria_choose(scoria_is_nan(x), x, result);
}

// Exact where x is an integer.
SPV_LIBRARY float exp2f(float x) {
  float clamped = scoria_choose(scoria_over(x, 128), 128, scoria_least_bits(x, -160));
  // Adding 1.5 * 2^23 leaves a whole number in the low bits, which spares the range tests of a conversion.
  int32_t whole = scoria_bits(clamped + 0x1.8p23f) - scoria_bits(0x1.8p23f);
  float fraction = clamped - whole, power = scoria_choose(scoria_below(fraction, 0x1p-25f), 1, spv_exp2(fraction));
  bool tiny = scoria_under(x, -126);
  float scaled = scoria_float(scoria_bits(power) + ((uint32_t)(whole + 126 * tiny) << 23));
  return scoria_choose(scoria_is_nan(x), x, scoria_subnormal_if(tiny, scaled));
}

SPV_LIBRARY float sinhf(float x) {
  if (scoria_below(x, 0.25f)) return scoria_odd_series(x, 1.f / 6, 1.f / 120, 0);
  return scoria_below(x, 80) ? spv_sinh(x) : scoria_flip(scoria_far_exp(scoria_abs(x), -1), scoria_sign(x));
}

SPV_LIBRARY float coshf(float x) {
  if (scoria_below(x, 0x1p-12f)) return 1;
  return scoria_below(x, 80) ? spv_max(spv_cosh(x), 1) : scoria_far_exp(scoria_abs(x), -1);
}

// A device may divide sinh by cosh, which gives NaN once both overflow. From 9.1 on, the result rounds to 1.
SPV_LIBRARY float tanhf(float x) {
  float size = scoria_choose(scoria_below(x, 9.1f), spv_min(spv_tanh(scoria_abs(x)), 1), 1);
  float series = scoria_odd_series(x, -1.f / 3, 2.f / 15, -17.f / 315);
  float result = scoria_choose(scoria_below(x, 0.25f), series, scoria_flip(size, scoria_sign(x)));
  return scoria_choose(scoria_is_nan(x), x, result);
}

// ---- Logarithms and powers ----

// The logarithm of x, to the base in which e has the logarithm `unit`, given the device's answer. Vulkan bounds only
// the absolute error near 1, so a polynomial takes over there. Its relative error is below 2^-20.
SCORIA_HELPER float scoria_mend_near_one(float x, float unit, float from_device) {
  float f = x - 1, series = f * (unit + f * (-0.5f * unit + f * (0.33398f * unit + f * (-0.25058f * unit))));
  return scoria_choose(scoria_below(f, 0.0625f), series, from_device);
}

// log2 |x| for a finite x that is not zero. It is exact for powers of two.
SCORIA_HELPER float scoria_log2(float x) {
  // |x| = 2^power * near_one, with near_one between sqrt(1/2) and sqrt(2).
  int32_t bits = scoria_normalised(x), power = (bits - 0x3f3504f3) >> 23;
  float near_one = scoria_float(bits - ((uint32_t)power << 23));
  return power + scoria_mend_near_one(near_one, 1.44269504f, spv_log2(near_one));
}

// The logarithm of a positive, finite x, to the base in which 2 has the logarithm `log_of_two`.
SCORIA_HELPER float scoria_log(float x, float log_of_two) {
  // The bits of a subnormal, as an integer, are 2^149 times its value.
  bool tiny = scoria_bits(x) < SCORIA_SMALLEST_NORMAL;
  float normal = scoria_choose(tiny, (int32_t)scoria_bits(x), x);
  float from_device = (spv_log2(normal) - scoria_choose(tiny, 149, 0)) * log_of_two;
  return scoria_mend_near_one(x, 1.44269504f * log_of_two, from_device);
}

// `usual` for a positive, finite x, and otherwise what any logarithm of x is.
SCORIA_HELPER float scoria_logarithm(float x, float usual) {
  float result = scoria_choose(scoria_bits(x) < SCORIA_INFINITY, usual, scoria_least_bits(x, SCORIA_NAN));
  return scoria_choose(scoria_size(x) == 0, scoria_float(SCORIA_SIGN | SCORIA_INFINITY), result);
}

SPV_LIBRARY float log2f(float x) { return scoria_logarithm(x, scoria_log2(x)); }
SPV_LIBRARY float logf(float x) { return scoria_logarithm(x, scoria_log(x, 0.693147181f)); }
SPV_LIBRARY float log10f(float x) { return scoria_logarithm(x, scoria_log(x, 0.301029996f)); }

// x^y for any arguments. `usual` is |x|^y, if x is finite and not zero, and |y| < 2^32.
SCORIA_HELPER float scoria_any_power(float x, float y, float usual) {
  uint32_t base = scoria_size(x), exponent = scoria_size(y);
  bool extreme_base = (base == 0) | (base == SCORIA_INFINITY);
  float limit = scoria_choose((base > SCORIA_ONE) == !scoria_sign(y), scoria_float(SCORIA_INFINITY), 0);
  float size = scoria_choose(base == SCORIA_ONE, 1, scoria_choose(extreme_base | !scoria_below(y, 0x1p32f), limit, usual));
  // The units bit of y is moved to bit 31, with the fraction below it. From 2^24 on, every float is an even integer.
  uint32_t moved = scoria_significand(exponent) << (((exponent >> 23) - 119) & 31);
  uint32_t units = exponent < SCORIA_ONE ? 1 : moved;
  bool signed_power = (scoria_sign(x) != 0) & scoria_below(y, 0x1p24f);
  bool invalid = scoria_is_nan(x) | scoria_is_nan(y) | (signed_power & (units << 1 != 0) & !extreme_base);
  float result = scoria_choose(signed_power & (units == SCORIA_SIGN), scoria_flip(size, SCORIA_SIGN), size);
  return scoria_choose((exponent == 0) | (scoria_bits(x) == SCORIA_ONE), 1, scoria_choose(invalid, SCORIA_NAN, result));
}

// Vulkan defines its own pow as exp2(y * log2(x)), and only for a positive x.
SPV_LIBRARY float powf(float x, float y) {
  float result = exp2f(y * scoria_log2(x));
  bool ordinary = (scoria_bits(x) - 1 < SCORIA_INFINITY - 1) & scoria_below(y, 0x1p32f);
  if (__builtin_expect(!ordinary, 0)) result = scoria_any_power(x, y, result);
  return scoria_choose(scoria_bits(y) == SCORIA_ONE, x, result);
}

// ---- Multiply and add. Vulkan lets a device round the product first ----

// x * y + z with one rounding, in integers.
SCORIA_HELPER float scoria_exact_fma(float x, float y, float z) {
  uint32_t sign = scoria_sign(x) ^ scoria_sign(y);
  bool zero_product = scoria_size(x) == 0 || scoria_size(y) == 0, subtract = sign != scoria_sign(z);
  if (scoria_is_nan(x) || scoria_is_nan(y) || scoria_is_nan(z)) return SCORIA_NAN;
  if (scoria_size(x) == SCORIA_INFINITY || scoria_size(y) == SCORIA_INFINITY) {
    bool invalid = zero_product || (subtract && scoria_size(z) == SCORIA_INFINITY);
    return invalid ? SCORIA_NAN : scoria_float(sign | SCORIA_INFINITY);
  }
  if (zero_product || scoria_size(z) == SCORIA_INFINITY) return subtract && scoria_size(z) == 0 ? 0 : z;

  // Both terms are scaled so that bit 60 has the weight of their biased exponent.
  int32_t a = scoria_normalised(x), b = scoria_normalised(y), c = scoria_normalised(z);
  uint64_t product = (uint64_t)(scoria_significand(a) << 7) * (scoria_significand(b) << 7);
  uint64_t addend = scoria_size(z) == 0 ? 0 : (uint64_t)scoria_significand(c) << 37;
  int32_t product_exponent = (a >> 23) + (b >> 23) - 127, gap = product_exponent - (c >> 23);
  uint64_t upper = gap < 0 ? addend : product, lower = gap < 0 ? product : addend;
  uint32_t shift = gap < -63 || gap > 63 ? 63 : gap < 0 ? -gap : gap;
  // Bits that are shifted out leave a sticky bit, so that the rounding sees them.
  lower = lower >> shift | (lower >> shift << shift != lower);
  int64_t sum = subtract ? upper - lower : upper + lower;
  if (sum == 0) return 0;
  if (gap < 0) sign = scoria_sign(z);
  if (sum < 0) sum = -sum, sign ^= SCORIA_SIGN;
  int32_t zeros = __builtin_clzll(sum), exponent = (gap < 0 ? c >> 23 : product_exponent) + 3 - zeros;
  uint64_t top = (uint64_t)sum << (zeros - 1);
  return scoria_flip(scoria_pack(top >> 32 | ((uint32_t)top != 0), exponent), sign);
}

// The device's result stands unless the terms cancel, or something is near overflow or underflow.
SPV_LIBRARY float fmaf(float x, float y, float addend) {
  float result = spv_fma(x, y, addend);
  uint32_t normal_span = SCORIA_INFINITY - SCORIA_SMALLEST_NORMAL, size = scoria_size(result);
  bool ordinary = (scoria_size(x) - SCORIA_SMALLEST_NORMAL < normal_span) &
                  (scoria_size(y) - SCORIA_SMALLEST_NORMAL < normal_span) &
                  (size - scoria_bits(0x1p-100f) < scoria_bits(0x1p100f) - scoria_bits(0x1p-100f)) &
                  (scoria_size(addend) < size + (3 << 23));
  return __builtin_expect(ordinary, 1) ? result : scoria_exact_fma(x, y, addend);
}

#endif
