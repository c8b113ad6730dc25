#pragma once

// NVIDIA's header brings the half types too.
#include "cuda_fp16.h"

namespace __cuda {
__CUDA_INLINE float from_bfloat16(unsigned short word) { return bits<float>((unsigned)word << 16); }
template <class Number> __CUDA_INLINE unsigned short to_bfloat16(Number x) {
  unsigned word = bits<unsigned>(for_rounding(x));
  return (word & 0x7fffffff) > 0x7f800000 ? 0x7fff : (word + 0x7fff + (word >> 16 & 1)) >> 16;
}
}

__CUDA_SMALL_FLOAT(__nv_bfloat16, __cuda::from_bfloat16, __cuda::to_bfloat16)
__CUDA_SMALL_FLOAT_FUNCTIONS(__nv_bfloat16, __nv_bfloat162, bfloat16)
typedef __nv_bfloat16 nv_bfloat16;
typedef __nv_bfloat162 nv_bfloat162;
