// What CUDA adds to <math.h>, and its integer, cast and rounding intrinsics.
#pragma once

// ---- Minimum and maximum ----

#define __CUDA_ORDER(Result, A, B)                                                          \
  __CUDA_INLINE constexpr Result min(A a, B b) { return (Result)b < (Result)a ? b : a; }    \
  __CUDA_INLINE constexpr Result max(A a, B b) { return (Result)a < (Result)b ? b : a; }
#define __CUDA_ORDERS(T)                             \
  __CUDA_ORDER(T, T, T)                              \
  __CUDA_ORDER(unsigned T, unsigned T, unsigned T)   \
  __CUDA_ORDER(unsigned T, T, unsigned T)            \
  __CUDA_ORDER(unsigned T, unsigned T, T)
__CUDA_ORDERS(int)
__CUDA_ORDERS(long long)
// `sizeof` has 32 bits here.
__CUDA_ORDER(unsigned long long, unsigned long long, unsigned long)
__CUDA_ORDER(unsigned long long, unsigned long, unsigned long long)

#define __CUDA_FLOAT_ORDER(Result, A, B, f)                          \
  __CUDA_INLINE Result min(A a, B b) { return fmin##f(a, b); }       \
  __CUDA_INLINE Result max(A a, B b) { return fmax##f(a, b); }
__CUDA_FLOAT_ORDER(float, float, float, f)
__CUDA_FLOAT_ORDER(double, double, double, )
__CUDA_FLOAT_ORDER(double, float, double, )
__CUDA_FLOAT_ORDER(double, double, float, )

#define __CUDA_NAMED_ORDER(prefix, T)                          \
  __CUDA_INLINE T prefix##min(T a, T b) { return min(a, b); }  \
  __CUDA_INLINE T prefix##max(T a, T b) { return max(a, b); }
__CUDA_NAMED_ORDER(u, unsigned)
__CUDA_NAMED_ORDER(ll, long long)
__CUDA_NAMED_ORDER(ull, unsigned long long)

// The C library's functions of a `long` would cut it to 32 bits.
#define labs llabs
#define lrint llrint
#define lrintf llrintf
#define lround llround
#define lroundf llroundf

// ---- Floats ----

__CUDA_INLINE float rsqrtf(float x) { return spv_rsqrt(x); }
__CUDA_INLINE double rsqrt(double x) { return 1 / sqrt(x); }
__CUDA_INLINE float rsqrt(float x) { return rsqrtf(x); }
__CUDA_INLINE float fdividef(float x, float y) { return x / y; }
__CUDA_INLINE float __saturatef(float x) { return x > 0 ? (x < 1 ? x : 1) : 0; }

// The C library's own versions of these compute in doubles.
#define sincosf __cuda_sincosf
#define exp10f __cuda_exp10f
__CUDA_INLINE void sincosf(float x, float *sine, float *cosine) { *sine = sinf(x), *cosine = cosf(x); }
__CUDA_INLINE void sincos(float x, float *sine, float *cosine) { sincosf(x, sine, cosine); }
__CUDA_INLINE float exp10f(float x) { return powf(10, x); }
extern "C" void sincos(double, double *, double *);
extern "C" double exp10(double);

#define __CUDA_MORE_MATHS(T, f)                                                                                    \
  /* The argument is first brought within a quarter turn of zero, which is exact. */                               \
  __CUDA_INLINE void sincospi##f(T x, T *sine, T *cosine) {                                                        \
    T turn = x - 2 * rint##f(x / 2), quarters = rint##f(2 * turn), angle = (turn - quarters / 2) * (T)M_PI;        \
    T s = sin##f(angle), c = cos##f(angle);                                                                        \
    *sine = quarters == 0 ? s : quarters == 1 ? c : quarters == -1 ? -c : -s;                                      \
    *cosine = quarters == 0 ? c : quarters == 1 ? -s : quarters == -1 ? s : -c;                                    \
  }                                                                                                                \
  __CUDA_INLINE T sinpi##f(T x) { T s, c; return sincospi##f(x, &s, &c), s; }                                      \
  __CUDA_INLINE T cospi##f(T x) { T s, c; return sincospi##f(x, &s, &c), c; }                                      \
  __CUDA_INLINE T rcbrt##f(T x) { return 1 / cbrt##f(x); }                                                         \
  __CUDA_INLINE T rhypot##f(T x, T y) { return 1 / hypot##f(x, y); }                                               \
  __CUDA_INLINE T norm3d##f(T x, T y, T z) { return hypot##f(hypot##f(x, y), z); }                                 \
  __CUDA_INLINE T norm4d##f(T x, T y, T z, T w) { return hypot##f(hypot##f(x, y), hypot##f(z, w)); }               \
  __CUDA_INLINE T rnorm3d##f(T x, T y, T z) { return 1 / norm3d##f(x, y, z); }                                     \
  __CUDA_INLINE T rnorm4d##f(T x, T y, T z, T w) { return 1 / norm4d##f(x, y, z, w); }                             \
  __CUDA_INLINE T normcdf##f(T x) { return erfc##f(-x * (T)M_SQRT1_2) / 2; }
__CUDA_MORE_MATHS(float, f)
__CUDA_MORE_MATHS(double, )

// The fast functions are the device's instructions. Those that Vulkan leaves undefined at zero or at infinity, where
// kernels do call them, are <math.h>'s.
/// A fast function, which may be less accurate than the one without underscores.
__CUDA_INLINE float __sinf(float x) { return spv_sin(x); }
__CUDA_INLINE float __cosf(float x) { return spv_cos(x); }
__CUDA_INLINE float __tanf(float x) { return spv_tan(x); }
__CUDA_INLINE void __sincosf(float x, float *sine, float *cosine) { *sine = spv_sin(x), *cosine = spv_cos(x); }
__CUDA_INLINE float __expf(float x) { return expf(x); }
__CUDA_INLINE float __exp10f(float x) { return exp10f(x); }
__CUDA_INLINE float __logf(float x) { return logf(x); }
__CUDA_INLINE float __log2f(float x) { return log2f(x); }
__CUDA_INLINE float __log10f(float x) { return log10f(x); }
__CUDA_INLINE float __powf(float x, float y) { return powf(x, y); }
__CUDA_INLINE float __tanhf(float x) { return tanhf(x); }
__CUDA_INLINE float __fdividef(float x, float y) { return x / y; }

#define __CUDA_NEAREST(T, letter, f)                                        \
  __CUDA_INLINE T __##letter##add_rn(T x, T y) { return x + y; }            \
  __CUDA_INLINE T __##letter##sub_rn(T x, T y) { return x - y; }            \
  __CUDA_INLINE T __##letter##mul_rn(T x, T y) { return x * y; }            \
  __CUDA_INLINE T __##letter##div_rn(T x, T y) { return x / y; }            \
  __CUDA_INLINE T __##letter##rcp_rn(T x) { return 1 / x; }                 \
  __CUDA_INLINE T __##letter##sqrt_rn(T x) { return sqrt##f(x); }           \
  __CUDA_INLINE T __fma##f##_rn(T x, T y, T z) { return fma##f(x, y, z); }
__CUDA_NEAREST(float, f, f)
__CUDA_NEAREST(double, d, )
__CUDA_INLINE float __frsqrt_rn(float x) { return rsqrtf(x); }

// ---- Casts ----

#define __CUDA_CAST(To, name, From) __CUDA_INLINE To name(From x) { return __cuda::bits<To>(x); }
/// The same bits, as another type.
__CUDA_CAST(int, __float_as_int, float)
__CUDA_CAST(unsigned, __float_as_uint, float)
__CUDA_CAST(float, __int_as_float, int)
__CUDA_CAST(float, __uint_as_float, unsigned)
__CUDA_CAST(long long, __double_as_longlong, double)
__CUDA_CAST(double, __longlong_as_double, long long)
__CUDA_INLINE int __double2hiint(double x) { return __double_as_longlong(x) >> 32; }
__CUDA_INLINE int __double2loint(double x) { return __double_as_longlong(x); }
__CUDA_INLINE double __hiloint2double(int high, int low) { return __longlong_as_double((uint64_t)high << 32 | (unsigned)low); }

// These saturate, and make zero of a NaN.
#define __CUDA_TO_INTEGER(From, f, To, name, builtin)                                  \
  __CUDA_INLINE To __##From##2##name##_rz(From x) { return builtin(x); }               \
  __CUDA_INLINE To __##From##2##name##_rn(From x) { return builtin(rint##f(x)); }      \
  __CUDA_INLINE To __##From##2##name##_ru(From x) { return builtin(ceil##f(x)); }      \
  __CUDA_INLINE To __##From##2##name##_rd(From x) { return builtin(floor##f(x)); }
#define __CUDA_TO_INTEGERS(From, f, width)                                                        \
  __CUDA_TO_INTEGER(From, f, int, int, __builtin_wasm_trunc_saturate_s_i32_##width)               \
  __CUDA_TO_INTEGER(From, f, unsigned, uint, __builtin_wasm_trunc_saturate_u_i32_##width)         \
  __CUDA_TO_INTEGER(From, f, long long, ll, __builtin_wasm_trunc_saturate_s_i64_##width)          \
  __CUDA_TO_INTEGER(From, f, unsigned long long, ull, __builtin_wasm_trunc_saturate_u_i64_##width)
/// Converts, rounding to nearest (rn), to zero (rz), up (ru) or down (rd). It saturates, and a NaN gives 0.
__CUDA_TO_INTEGERS(float, f, f32)
__CUDA_TO_INTEGERS(double, , f64)

namespace __cuda {
// The float that is nearest to `x` among those no further from zero, or else no nearer to it.
__CUDA_INLINE float round_size(double x, bool away) {
  float nearest = x;
  int step = away ? fabs(nearest) < fabs(x) : -(fabs(nearest) > fabs(x));
  return bits<float>(bits<int>(nearest) + step);
}
}
#define __CUDA_TO_FLOAT(From, name)                                                          \
  __CUDA_INLINE float __##name##2float_rn(From x) { return x; }                              \
  __CUDA_INLINE float __##name##2float_rz(From x) { return __cuda::round_size(x, false); }   \
  __CUDA_INLINE float __##name##2float_ru(From x) { return __cuda::round_size(x, x > 0); }   \
  __CUDA_INLINE float __##name##2float_rd(From x) { return __cuda::round_size(x, x < 0); }
__CUDA_TO_FLOAT(int, int)
__CUDA_TO_FLOAT(unsigned, uint)
__CUDA_TO_FLOAT(double, double)
__CUDA_INLINE float __ll2float_rn(long long x) { return x; }
__CUDA_INLINE float __ull2float_rn(unsigned long long x) { return x; }
__CUDA_INLINE double __int2double_rn(int x) { return x; }
__CUDA_INLINE double __uint2double_rn(unsigned x) { return x; }
__CUDA_INLINE double __ll2double_rn(long long x) { return x; }
__CUDA_INLINE double __ull2double_rn(unsigned long long x) { return x; }

// ---- Integers ----

__CUDA_INLINE int __popc(unsigned x) { return __builtin_popcount(x); }
__CUDA_INLINE int __popcll(unsigned long long x) { return __builtin_popcountll(x); }
__CUDA_INLINE int __clz(int x) { return x ? __builtin_clz(x) : 32; }
__CUDA_INLINE int __clzll(long long x) { return x ? __builtin_clzll(x) : 64; }
__CUDA_INLINE int __ffs(int x) { return __builtin_ffs(x); }
__CUDA_INLINE int __ffsll(long long x) { return __builtin_ffsll(x); }
__CUDA_INLINE unsigned __brev(unsigned x) { return __builtin_bitreverse32(x); }
__CUDA_INLINE unsigned long long __brevll(unsigned long long x) { return __builtin_bitreverse64(x); }
__CUDA_INLINE unsigned __umul24(unsigned x, unsigned y) { return (x & 0xffffff) * (y & 0xffffff); }
__CUDA_INLINE int __mul24(int x, int y) { return unsigned(int(unsigned(x) << 8) >> 8) * unsigned(int(unsigned(y) << 8) >> 8); }
__CUDA_INLINE int __mulhi(int x, int y) { return (int64_t)x * y >> 32; }
__CUDA_INLINE unsigned __umulhi(unsigned x, unsigned y) { return (uint64_t)x * y >> 32; }
__CUDA_INLINE long long __mul64hi(long long x, long long y) { return (__int128)x * y >> 64; }
__CUDA_INLINE unsigned long long __umul64hi(unsigned long long x, unsigned long long y) { return (unsigned __int128)x * y >> 64; }
__CUDA_INLINE unsigned __sad(int x, int y, unsigned sum) { return (unsigned)max(x, y) - min(x, y) + sum; }
__CUDA_INLINE unsigned __usad(unsigned x, unsigned y, unsigned sum) { return max(x, y) - min(x, y) + sum; }
__CUDA_INLINE int __hadd(int x, int y) { return (x & y) + ((x ^ y) >> 1); }
__CUDA_INLINE int __rhadd(int x, int y) { return (x | y) - ((x ^ y) >> 1); }
__CUDA_INLINE unsigned __uhadd(unsigned x, unsigned y) { return (x & y) + ((x ^ y) >> 1); }
__CUDA_INLINE unsigned __urhadd(unsigned x, unsigned y) { return (x | y) - ((x ^ y) >> 1); }
__CUDA_INLINE unsigned __funnelshift_l(unsigned low, unsigned high, unsigned shift) { return shift % 32 ? high << shift % 32 | low >> -shift % 32 : high; }
__CUDA_INLINE unsigned __funnelshift_r(unsigned low, unsigned high, unsigned shift) { return shift % 32 ? low >> shift % 32 | high << -shift % 32 : low; }
__CUDA_INLINE unsigned __funnelshift_lc(unsigned low, unsigned high, unsigned shift) { return shift < 32 ? __funnelshift_l(low, high, shift) : low; }
__CUDA_INLINE unsigned __funnelshift_rc(unsigned low, unsigned high, unsigned shift) { return shift < 32 ? __funnelshift_r(low, high, shift) : high; }

__CUDA_INLINE unsigned __byte_perm(unsigned low, unsigned high, unsigned selectors) {
  unsigned result = 0;
  for (int byte = 0; byte < 4; byte++, selectors >>= 4)
    result |= ((selectors & 4 ? high : low) >> 8 * (selectors & 3) & 0xff) << 8 * byte;
  return result;
}

#define __CUDA_DOT(T, Byte, Vector)                                                                  \
  __CUDA_INLINE T __dp4a(T x, T y, T sum) {                                                          \
    for (int shift = 0; shift < 32; shift += 8) sum += (unsigned)((Byte)(x >> shift) * (Byte)(y >> shift)); \
    return sum;                                                                                      \
  }                                                                                                  \
  __CUDA_INLINE T __dp4a(Vector x, Vector y, T sum) { return __dp4a(__cuda::bits<T>(x), __cuda::bits<T>(y), sum); }
__CUDA_DOT(int, int8_t, char4)
__CUDA_DOT(unsigned, uint8_t, uchar4)
