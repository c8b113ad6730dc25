// Each block sums its part: four values for each thread, and then a tree.
__global__ void reduce(const float *values, float *sums) {
  __shared__ float partial[GROUP];
  unsigned lane = threadIdx.x, group = blockIdx.x;
  const float *own = values + group * 4 * GROUP + lane;
  partial[lane] = own[0] + own[GROUP] + own[2 * GROUP] + own[3 * GROUP];
  for (unsigned half = GROUP / 2; half > 0; half /= 2) {
    __syncthreads();
    if (lane < half) partial[lane] += partial[lane + half];
  }
  if (lane == 0) sums[group] = partial[0];
}
