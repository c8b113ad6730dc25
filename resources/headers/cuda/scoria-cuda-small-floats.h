// What cuda_fp16.h and cuda_bf16.h share. Each operation computes in float, and rounds its result to 16 bits.
#pragma once

namespace __cuda {
template <bool> struct only_if {};
template <> struct only_if<true> { typedef void type; };
}

// T has the bits `__x`. `widen` and `narrow` convert those to and from a float.
#define __CUDA_SMALL_FLOAT(T, widen, narrow)                                                          \
  struct T##_raw { unsigned short x; };                                                               \
  struct T {                                                                                          \
    unsigned short __x;                                                                               \
    T() = default;                                                                                    \
    T(T##_raw raw) : __x(raw.x) {}                                                                    \
    template <class Number, class = typename __cuda::only_if<__is_arithmetic(Number) || __is_enum(Number)>::type> \
    T(Number value) : __x(narrow(value)) {}                                                           \
    operator float() const { return widen(__x); }                                                     \
    operator float() const volatile { return widen(__x); }                                            \
    operator T##_raw() const { return {__x}; }                                                        \
  };

#define __CUDA_OPERATOR(T, symbol, result)                                      \
  __CUDA_INLINE T operator symbol(const T &a, const T &b) { return result; }    \
  __CUDA_INLINE T &operator symbol##=(T &a, const T &b) { return a = a symbol b; }

// An operation as an operator and as a function, on one number and on a pair.
#define __CUDA_ARITHMETIC(T, Pair, symbol, name)                                          \
  __CUDA_OPERATOR(T, symbol, (float)a symbol(float) b)                                    \
  __CUDA_OPERATOR(Pair, symbol, Pair(a.x symbol b.x, a.y symbol b.y))                     \
  __CUDA_INLINE T __h##name(T a, T b) { return a symbol b; }                              \
  __CUDA_INLINE T __h##name##_rn(T a, T b) { return a symbol b; }                         \
  __CUDA_INLINE T __h##name##_sat(T a, T b) { return __saturatef(a symbol b); }           \
  __CUDA_INLINE Pair __h##name##2(Pair a, Pair b) { return a symbol b; }                  \
  __CUDA_INLINE Pair __h##name##2_rn(Pair a, Pair b) { return a symbol b; }

#define __CUDA_COMPARISON(T, Pair, symbol, name, holds)                                               \
  __CUDA_INLINE bool operator symbol(const T &a, const T &b) { return (float)a symbol(float) b; }     \
  __CUDA_INLINE bool __h##name(T a, T b) { return holds; }                                            \
  __CUDA_INLINE Pair __h##name##2(Pair a, Pair b) { return Pair(__h##name(a.x, b.x), __h##name(a.y, b.y)); } \
  __CUDA_INLINE bool __hb##name##2(Pair a, Pair b) { return __h##name(a.x, b.x) && __h##name(a.y, b.y); }

#define __CUDA_FUNCTION(T, Pair, one, two, result)                 \
  __CUDA_INLINE T one(T value) { float x = value; return result; } \
  __CUDA_INLINE Pair two(Pair a) { return Pair(one(a.x), one(a.y)); }
#define __CUDA_LIBRARY(T, Pair, name) __CUDA_FUNCTION(T, Pair, h##name, h2##name, name##f(x))

#define __CUDA_INTEGER_CASTS(T, name, Integer, integer)                                            \
  __CUDA_INLINE T __##integer##2##name##_rn(Integer x) { return x; }                               \
  __CUDA_INLINE Integer __##name##2##integer##_rn(T x) { return __float2##integer##_rn(x); }       \
  __CUDA_INLINE Integer __##name##2##integer##_rz(T x) { return __float2##integer##_rz(x); }       \
  __CUDA_INLINE Integer __##name##2##integer##_ru(T x) { return __float2##integer##_ru(x); }       \
  __CUDA_INLINE Integer __##name##2##integer##_rd(T x) { return __float2##integer##_rd(x); }

// `name` is the type as the conversions spell it.
#define __CUDA_SMALL_FLOAT_FUNCTIONS(T, Pair, name)                                                           \
  struct alignas(4) Pair {                                                                                    \
    T x, y;                                                                                                   \
    Pair() = default;                                                                                         \
    Pair(const T &x, const T &y) : x(x), y(y) {}                                                              \
  };                                                                                                          \
  __CUDA_ARITHMETIC(T, Pair, +, add)                                                                          \
  __CUDA_ARITHMETIC(T, Pair, -, sub)                                                                          \
  __CUDA_ARITHMETIC(T, Pair, *, mul)                                                                          \
  __CUDA_ARITHMETIC(T, Pair, /, div)                                                                          \
  __CUDA_COMPARISON(T, Pair, ==, eq, a == b)                                                                  \
  __CUDA_COMPARISON(T, Pair, <, lt, a < b)                                                                    \
  __CUDA_COMPARISON(T, Pair, >, gt, a > b)                                                                    \
  __CUDA_COMPARISON(T, Pair, <=, le, a <= b)                                                                  \
  __CUDA_COMPARISON(T, Pair, >=, ge, a >= b)                                                                  \
  __CUDA_COMPARISON(T, Pair, !=, ne, a < b || a > b)                                                          \
  __CUDA_FUNCTION(T, Pair, __hneg, __hneg2, -x)                                                               \
  __CUDA_FUNCTION(T, Pair, __habs, __habs2, fabsf(x))                                                         \
  __CUDA_FUNCTION(T, Pair, hrcp, h2rcp, 1 / x)                                                                \
  __CUDA_LIBRARY(T, Pair, sqrt) __CUDA_LIBRARY(T, Pair, rsqrt) __CUDA_LIBRARY(T, Pair, sin)                   \
  __CUDA_LIBRARY(T, Pair, cos) __CUDA_LIBRARY(T, Pair, tanh) __CUDA_LIBRARY(T, Pair, exp)                     \
  __CUDA_LIBRARY(T, Pair, exp2) __CUDA_LIBRARY(T, Pair, log) __CUDA_LIBRARY(T, Pair, log2)                    \
  __CUDA_LIBRARY(T, Pair, log10) __CUDA_LIBRARY(T, Pair, floor) __CUDA_LIBRARY(T, Pair, ceil)                 \
  __CUDA_LIBRARY(T, Pair, trunc) __CUDA_LIBRARY(T, Pair, rint)                                                \
  __CUDA_INLINE T operator-(const T &a) { return __hneg(a); }                                                 \
  __CUDA_INLINE Pair operator-(const Pair &a) { return __hneg2(a); }                                          \
  __CUDA_INLINE Pair __h2div(Pair a, Pair b) { return a / b; }                                                \
  __CUDA_INLINE T __hfma(T a, T b, T c) { return (float)a * (float)b + (float)c; }                            \
  __CUDA_INLINE T __hmin(T a, T b) { return fminf(a, b); }                                                    \
  __CUDA_INLINE T __hmax(T a, T b) { return fmaxf(a, b); }                                                    \
  __CUDA_INLINE Pair __hfma2(Pair a, Pair b, Pair c) { return Pair(__hfma(a.x, b.x, c.x), __hfma(a.y, b.y, c.y)); } \
  __CUDA_INLINE Pair __hmin2(Pair a, Pair b) { return Pair(__hmin(a.x, b.x), __hmin(a.y, b.y)); }             \
  __CUDA_INLINE Pair __hmax2(Pair a, Pair b) { return Pair(__hmax(a.x, b.x), __hmax(a.y, b.y)); }             \
  __CUDA_INLINE bool __hisnan(T a) { return isnan((float)a); }                                                \
  __CUDA_INLINE int __hisinf(T a) { return !isinf((float)a) ? 0 : a.__x >> 15 ? -1 : 1; }                     \
  __CUDA_INLINE float __##name##2float(T a) { return a; }                                                     \
  __CUDA_INLINE T __float2##name(float x) { return x; }                                                       \
  __CUDA_INLINE T __float2##name##_rn(float x) { return x; }                                                  \
  __CUDA_INLINE T __float2##name##_rz(float x) { return __cuda::round_small<T>(x, false); }                   \
  __CUDA_INLINE T __float2##name##_ru(float x) { return __cuda::round_small<T>(x, x > 0); }                   \
  __CUDA_INLINE T __float2##name##_rd(float x) { return __cuda::round_small<T>(x, x < 0); }                   \
  __CUDA_INLINE T __double2##name(double x) { return x; }                                                     \
  __CUDA_INTEGER_CASTS(T, name, int, int)                                                                     \
  __CUDA_INTEGER_CASTS(T, name, unsigned, uint)                                                               \
  __CUDA_CAST(short, __##name##_as_short, T)                                                                  \
  __CUDA_CAST(unsigned short, __##name##_as_ushort, T)                                                        \
  __CUDA_CAST(T, __short_as_##name, short)                                                                    \
  __CUDA_CAST(T, __ushort_as_##name, unsigned short)                                                          \
  __CUDA_INLINE Pair make_##name##2(T x, T y) { return Pair(x, y); }                                          \
  __CUDA_INLINE Pair __halves2##name##2(T x, T y) { return Pair(x, y); }                                      \
  __CUDA_INLINE Pair __##name##2##name##2(T x) { return Pair(x, x); }                                         \
  __CUDA_INLINE Pair __float2##name##2_rn(float x) { return Pair(x, x); }                                     \
  __CUDA_INLINE Pair __floats2##name##2_rn(float x, float y) { return Pair(x, y); }                           \
  __CUDA_INLINE Pair __float22##name##2_rn(float2 a) { return Pair(a.x, a.y); }                               \
  __CUDA_INLINE float2 __##name##22float2(Pair a) { return {a.x, a.y}; }                                      \
  __CUDA_INLINE float __low2float(Pair a) { return a.x; }                                                     \
  __CUDA_INLINE float __high2float(Pair a) { return a.y; }                                                    \
  __CUDA_INLINE T __low2##name(Pair a) { return a.x; }                                                        \
  __CUDA_INLINE T __high2##name(Pair a) { return a.y; }                                                       \
  __CUDA_INLINE Pair __low2##name##2(Pair a) { return Pair(a.x, a.x); }                                       \
  __CUDA_INLINE Pair __high2##name##2(Pair a) { return Pair(a.y, a.y); }                                      \
  __CUDA_INLINE Pair __lows2##name##2(Pair a, Pair b) { return Pair(a.x, b.x); }                              \
  __CUDA_INLINE Pair __highs2##name##2(Pair a, Pair b) { return Pair(a.y, b.y); }                             \
  __CUDA_INLINE Pair __lowhigh2highlow(Pair a) { return Pair(a.y, a.x); }                                     \
  __CUDA_UPDATE(T, atomicAdd, old + value)                                                                    \
  __CUDA_UPDATE(Pair, atomicAdd, old + value)

namespace __cuda {
// Like round_size, to 16 bits.
template <class Small> __CUDA_INLINE Small round_small(float x, bool away) {
  Small nearest = x;
  nearest.__x += away ? fabsf(nearest) < fabsf(x) : -(fabsf(nearest) > fabsf(x));
  return nearest;
}

// A float that rounds to fewer bits as `x` itself would: where it is inexact, its last bit is set.
template <class Number> __CUDA_INLINE float for_rounding(Number x) {
  if constexpr (__is_same(Number, float) || sizeof(Number) < 4) return x;
  float below = round_size(x, false);
  return bits<float>(bits<int>(below) | (below != (double)x));
}
}
