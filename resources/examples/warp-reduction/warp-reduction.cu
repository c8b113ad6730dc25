// Sums an array in CUDA: each thread adds a share, then each warp, then each block.
#include <cuda_runtime.h>

constexpr unsigned ALL_LANES = 0xffffffff;

// The first lane ends with the sum of all 32.
template <typename T> __device__ T warp_sum(T value) {
  for (int distance = warpSize / 2; distance > 0; distance /= 2)
    value += __shfl_down_sync(ALL_LANES, value, distance);
  return value;
}

__global__ void sum(const unsigned *__restrict__ values, int count, unsigned *total) {
  // One element for each warp. The step's "shared" gives its size.
  extern __shared__ unsigned warp_sums[];

  unsigned own = 0;
  for (int i = blockIdx.x * blockDim.x + threadIdx.x; i < count; i += gridDim.x * blockDim.x) own += values[i];

  own = warp_sum(own);
  if (threadIdx.x % warpSize == 0) warp_sums[threadIdx.x / warpSize] = own;
  __syncthreads();

  if (threadIdx.x < warpSize) {
    unsigned block = warp_sum(threadIdx.x < blockDim.x / warpSize ? warp_sums[threadIdx.x] : 0);
    if (threadIdx.x == 0) atomicAdd(total, block);
  }
}
