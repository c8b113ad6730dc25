// The part of <math.h> that a device computes itself. Sines, logarithms and the like are for floats only.
#ifndef SCORIA_MATH_H
#define SCORIA_MATH_H

#include "scoria.h"

#ifndef SPV_LIBRARY
#define SPV_LIBRARY static inline
#endif

#define M_PI 3.14159265358979323846
#define M_E 2.71828182845904523536
#define M_SQRT2 1.41421356237309504880
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define isnan(x) __builtin_isnan(x)
#define isinf(x) __builtin_isinf(x)
#define isfinite(x) __builtin_isfinite(x)
#define signbit(x) __builtin_signbit(x)

// These are exact, for floats (sqrtf) and for doubles (sqrt).
#define SPV_EXACT_MATHS(type, f)                                                      \
  SPV_LIBRARY type sqrt##f(type x) { return __builtin_sqrt##f(x); }                   \
  SPV_LIBRARY type fabs##f(type x) { return __builtin_fabs##f(x); }                   \
  SPV_LIBRARY type floor##f(type x) { return __builtin_floor##f(x); }                 \
  SPV_LIBRARY type ceil##f(type x) { return __builtin_ceil##f(x); }                   \
  SPV_LIBRARY type trunc##f(type x) { return __builtin_trunc##f(x); }                 \
  SPV_LIBRARY type rint##f(type x) { return __builtin_rint##f(x); }                   \
  SPV_LIBRARY type copysign##f(type x, type y) { return __builtin_copysign##f(x, y); } \
  SPV_LIBRARY type fmin##f(type x, type y) { return x < y || isnan(y) ? x : y; }      \
  SPV_LIBRARY type fmax##f(type x, type y) { return x > y || isnan(y) ? x : y; }      \
  SPV_LIBRARY type round##f(type x) {                                                 \
    type whole = trunc##f(x);                                                         \
    return fabs##f(x - whole) >= 0.5f ? whole + copysign##f(1, x) : whole;            \
  }                                                                                   \
  SPV_LIBRARY type fmod##f(type x, type y) {                                          \
    type rest = fabs##f(x), divisor = fabs##f(y), step = divisor;                     \
    if (!isfinite(x) || !(divisor > 0)) return NAN;                                   \
    while (step + step <= rest) step += step;                                         \
    for (; rest >= divisor; step *= 0.5f)                                             \
      if (rest >= step) rest -= step;                                                 \
    return copysign##f(rest, x);                                                      \
  }

SPV_EXACT_MATHS(float, f)
SPV_EXACT_MATHS(double, )

// These have the device's precision.
#define SPV_DEVICE_MATHS(name) SPV_LIBRARY float name##f(float x) { return spv_##name(x); }
SPV_DEVICE_MATHS(sin) SPV_DEVICE_MATHS(cos) SPV_DEVICE_MATHS(tan)
SPV_DEVICE_MATHS(asin) SPV_DEVICE_MATHS(acos) SPV_DEVICE_MATHS(atan)
SPV_DEVICE_MATHS(sinh) SPV_DEVICE_MATHS(cosh) SPV_DEVICE_MATHS(tanh)
SPV_DEVICE_MATHS(exp) SPV_DEVICE_MATHS(exp2) SPV_DEVICE_MATHS(log) SPV_DEVICE_MATHS(log2)
SPV_LIBRARY float log10f(float x) { return spv_log2(x) * 0.30102999566f; }
SPV_LIBRARY float atan2f(float y, float x) { return spv_atan2(y, x); }
SPV_LIBRARY float fmaf(float x, float y, float addend) { return spv_fma(x, y, addend); }

// A device's own `pow` is undefined for a negative base, and for zero to the power of zero or less.
SPV_LIBRARY float powf(float x, float y) {
  if (x > 0) return spv_pow(x, y);
  if (y == 0) return 1;
  if (isnan(x) || isnan(y) || (x < 0 && truncf(y) != y)) return NAN;
  float size = x < 0 ? spv_pow(-x, y) : y > 0 ? 0 : INFINITY;
  bool odd = truncf(y) == y && truncf(y * 0.5f) != y * 0.5f;
  return odd ? copysignf(size, x) : size;
}

#endif
