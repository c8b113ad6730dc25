// The C library's <math.h>, with the device's float functions. A build without that library gets the part below, in
// which sines, logarithms and the like are for floats only.
#ifdef SCORIA_LIBC
#include "runtime/device-maths.h"
#include_next <math.h>
#elif !defined(SCORIA_MATH_H)
#define SCORIA_MATH_H

#include "scoria-float-maths.h"

#define M_PI 3.14159265358979323846
#define M_E 2.71828182845904523536
#define M_SQRT2 1.41421356237309504880
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")

// Defines the functions that never round, and sqrt, for floats (fabsf) or for doubles (fabs).
// `word` is the unsigned integer of the same size, and `digits` the number of stored significand bits.
#define SCORIA_BASIC_MATHS(type, f, word, digits, clz)                                                                \
  /* Each of these is one WebAssembly instruction, and follows the step's "floats" mode. */                           \
  SPV_LIBRARY type sqrt##f(type x) { return __builtin_sqrt##f(x); }                                                   \
  SPV_LIBRARY type fabs##f(type x) { return __builtin_fabs##f(x); }                                                   \
  SPV_LIBRARY type floor##f(type x) { return __builtin_floor##f(x); }                                                 \
  SPV_LIBRARY type ceil##f(type x) { return __builtin_ceil##f(x); }                                                   \
  SPV_LIBRARY type trunc##f(type x) { return __builtin_trunc##f(x); }                                                 \
  SPV_LIBRARY type rint##f(type x) { return __builtin_rint##f(x); }                                                   \
  SPV_LIBRARY type copysign##f(type x, type y) { return __builtin_copysign##f(x, y); }                                \
                                                                                                                      \
  /* NaN and infinity are told by their bits, because in the "fast" mode a driver may assume neither. */              \
  typedef union { type value; word bits; } scoria_##type##_view;                                                      \
  SCORIA_HELPER word scoria_magnitude##f(type x) { return (scoria_##type##_view){x}.bits << 1 >> 1; }                 \
  SCORIA_HELPER int scoria_isnan##f(type x) { return scoria_magnitude##f(x) > scoria_magnitude##f(INFINITY); }        \
  SCORIA_HELPER int scoria_isinf##f(type x) { return scoria_magnitude##f(x) == scoria_magnitude##f(INFINITY); }       \
  SCORIA_HELPER int scoria_isfinite##f(type x) { return scoria_magnitude##f(x) < scoria_magnitude##f(INFINITY); }     \
                                                                                                                      \
  SPV_LIBRARY type fmin##f(type x, type y) { return scoria_isnan##f(y) | (!scoria_isnan##f(x) & (x < y)) ? x : y; }   \
  SPV_LIBRARY type fmax##f(type x, type y) { return scoria_isnan##f(y) | (!scoria_isnan##f(x) & (x > y)) ? x : y; }   \
  SPV_LIBRARY type round##f(type x) {                                                                                 \
    type size = fabs##f(x), whole = trunc##f(size);                                                                   \
    return copysign##f(size - whole >= 0.5f ? whole + 1 : whole, x);                                                  \
  }                                                                                                                   \
                                                                                                                      \
  /* Long division of the significands, taking as many bits at a time as the word has to spare. */                    \
  SPV_LIBRARY type fmod##f(type x, type y) {                                                                          \
    const int spare = 8 * sizeof(word) - digits - 1;                                                                  \
    word rest = scoria_magnitude##f(x), divisor = scoria_magnitude##f(y);                                             \
    if (!scoria_isfinite##f(x) || scoria_isnan##f(y) || divisor == 0) return NAN;                                     \
    if (rest < divisor) return x;                                                                                     \
    int high = rest >> digits ? (rest >> digits) - 1 : 0, low = divisor >> digits ? (divisor >> digits) - 1 : 0;      \
    rest -= (word)high << digits;                                                                                     \
    divisor -= (word)low << digits;                                                                                   \
    do {                                                                                                              \
      int shift = high - low < spare ? high - low : spare;                                                            \
      rest = (rest << shift) % divisor;                                                                               \
      high -= shift;                                                                                                  \
    } while (high > low);                                                                                             \
    if (rest != 0) {                                                                                                  \
      int shift = clz(rest) - spare < low ? clz(rest) - spare : low;                                                  \
      rest = (rest << shift) + ((word)(low - shift) << digits);                                                       \
    }                                                                                                                 \
    return copysign##f((scoria_##type##_view){.bits = rest}.value, x);                                                \
  }

SCORIA_BASIC_MATHS(float, f, uint32_t, 23, __builtin_clz)
SCORIA_BASIC_MATHS(double, , uint64_t, 52, __builtin_clzll)

#define isnan(x) _Generic((x), float: scoria_isnanf, default: scoria_isnan)(x)
#define isinf(x) _Generic((x), float: scoria_isinff, default: scoria_isinf)(x)
#define isfinite(x) _Generic((x), float: scoria_isfinitef, default: scoria_isfinite)(x)
#define signbit(x) __builtin_signbit(x)

#endif
