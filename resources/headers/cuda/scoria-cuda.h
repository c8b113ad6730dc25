// Comes before every CUDA file, as cuda_runtime.h does under nvcc. docs/cuda.md lists what it gives.
#pragma once

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "scoria.h"

// Volta has all that is here. Code for later devices tends to use inline PTX.
#define __CUDA_ARCH__ 700
#define __CUDACC__ 1
#define __CUDACC_VER_MAJOR__ 12
#define __CUDACC_VER_MINOR__ 0
#define CUDA_VERSION 12000
#define CUDART_VERSION 12000

// These stay in the preprocessor's output, where the toolchain reads and replaces them.
/// Marks a kernel: a function that a step can run.
#define __global__ __global__
/// Marks a function that kernels call, or a variable that is a buffer.
#define __device__ __device__
#define __host__ __host__
/// Declares memory that a block shares. It starts as zeros.
#define __shared__ __shared__
/// Declares a variable that kernels only read. A step can bind a buffer to it.
#define __constant__ __constant__

#define __forceinline__ inline
#define __align__(bytes) __attribute__((aligned(bytes)))
#define __builtin_align__(bytes) __align__(bytes)
#define __CUDA_INLINE static inline __attribute__((always_inline))

// The toolchain gives a kernel's `long` and `size_t` 64 bits, and points these names at the types below.
typedef unsigned long long __cuda_size_t;
typedef long long __cuda_ssize_t, __cuda_ptrdiff_t;
namespace std {
using ::__cuda_ptrdiff_t;
using ::__cuda_size_t;
}
#undef LONG_MIN
#undef LONG_MAX
#undef ULONG_MAX
#undef SIZE_MAX
#define LONG_MIN LLONG_MIN
#define LONG_MAX LLONG_MAX
#define ULONG_MAX ULLONG_MAX
#define SIZE_MAX ULLONG_MAX

// The host's <sys/types.h> has these, and much CUDA code counts on it.
typedef unsigned int uint;
typedef unsigned short ushort;
typedef unsigned long long ulong;

namespace __cuda {
template <class To, class From> __CUDA_INLINE To bits(From value) { return __builtin_bit_cast(To, value); }

// Keeps a parameter from taking part in deducing T.
template <class T> struct identity { typedef T type; };

// Calls a kernel with the values at these addresses.
template <class... Parameters, class... Addresses>
__CUDA_INLINE void call(void (*kernel)(Parameters...), Addresses... addresses) { kernel(*(Parameters *)addresses...); }
}

// What every `extern __shared__` array stands for. It is weak, so that the optimiser assumes nothing of its size.
extern "C" {
__attribute__((weak, section(".spv_dynamic"), aligned(16))) char __cuda_dynamic_shared[16];
}

#include "scoria-cuda-vectors.h"

#define __CUDA_INDEX(name, import)                                  \
  struct __cuda_##name {                                            \
    __CUDA_INLINE unsigned get_x() { return spv_##import##_x(); }   \
    __CUDA_INLINE unsigned get_y() { return spv_##import##_y(); }   \
    __CUDA_INLINE unsigned get_z() { return spv_##import##_z(); }   \
    __declspec(property(get = get_x)) unsigned x;                   \
    __declspec(property(get = get_y)) unsigned y;                   \
    __declspec(property(get = get_z)) unsigned z;                   \
    operator uint3() const { return {get_x(), get_y(), get_z()}; }  \
    operator dim3() const { return {get_x(), get_y(), get_z()}; }   \
  };                                                                \
  static constexpr __cuda_##name name = {};
/// This thread's place in its block.
__CUDA_INDEX(threadIdx, local_id)
/// This block's place in the grid.
__CUDA_INDEX(blockIdx, group_id)
/// The block's size: the step's `workgroup`.
__CUDA_INDEX(blockDim, group_size)
/// The number of blocks along each axis.
__CUDA_INDEX(gridDim, group_count)
/// The number of lanes in a warp, on every device.
static constexpr int warpSize = 32;

// A device chooses for itself how to cache.
#define __CUDA_LOAD(name) template <class T> __CUDA_INLINE T name(const T *address) { return *address; }
#define __CUDA_STORE(name) \
  template <class T> __CUDA_INLINE void name(T *address, typename __cuda::identity<T>::type value) { *address = value; }
/// An ordinary load or store. The hint about caching has no effect.
__CUDA_LOAD(__ldg) __CUDA_LOAD(__ldca) __CUDA_LOAD(__ldcg) __CUDA_LOAD(__ldcs) __CUDA_LOAD(__ldlu) __CUDA_LOAD(__ldcv)
__CUDA_STORE(__stwb) __CUDA_STORE(__stcg) __CUDA_STORE(__stcs) __CUDA_STORE(__stwt)

/// Ends this thread, and reports its line.
[[noreturn]] __CUDA_INLINE void __trap() { __builtin_trap(); }
/// Does nothing.
__CUDA_INLINE void __nanosleep(unsigned) {}

#include "scoria-cuda-atomics.h"
#include "scoria-cuda-maths.h"
#include "scoria-cuda-warps.h"

// The toolchain finds the end of this header by this name.
struct __cuda_prelude_ends;
