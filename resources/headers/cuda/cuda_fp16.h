#pragma once

#include "scoria-cuda-small-floats.h"

namespace __cuda {
__CUDA_INLINE float from_half(unsigned short word) { return *(const __fp16 *)&word; }
template <class Number> __CUDA_INLINE unsigned short to_half(Number x) {
  // An integer that a float cannot hold is far past the largest half.
  __fp16 half = __is_same(Number, double) ? for_rounding(x) : (float)x;
  return *(const unsigned short *)&half;
}
}

__CUDA_SMALL_FLOAT(__half, __cuda::from_half, __cuda::to_half)
__CUDA_SMALL_FLOAT_FUNCTIONS(__half, __half2, half)
typedef __half half;
typedef __half2 half2;
