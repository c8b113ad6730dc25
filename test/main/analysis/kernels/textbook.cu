// The classic transposes and reductions. A comment at the end of a line is the name that a test finds it by.
__global__ void naive(const float *in, float *out, int n) {
  int x = blockIdx.x * 32 + threadIdx.x, y = blockIdx.y * 8 + threadIdx.y;
  out[x * n + y] = in[y * n + x];  // naive
}

template <int PAD> __global__ void tiled(const float *in, float *out, int n) {
  __shared__ float tile[32][32 + PAD];
  int x = threadIdx.x, left = blockIdx.x * 32, top = blockIdx.y * 32;
  for (int y = threadIdx.y; y < 32; y += 8)
    tile[y][x] = in[(top + y) * n + left + x];  // fill
  __syncthreads();
  for (int y = threadIdx.y; y < 32; y += 8)
    out[(left + y) * n + top + x] = tile[x][y];  // drain
}

template <int WAY> __global__ void reduce(const float *in, float *out) {
  extern __shared__ float part[];
  unsigned t = threadIdx.x;
  part[t] = in[blockIdx.x * blockDim.x + t];
  __syncthreads();
  for (unsigned s = 1, half = blockDim.x / 2; half > 0; s *= 2, half /= 2) {
    if constexpr (WAY == 0) {
      if (t % (2 * s) == 0)  // modulo test
        part[t] += part[t + s];  // modulo sum
    } else if constexpr (WAY == 1) {
      unsigned i = 2 * s * t;
      if (i < blockDim.x)  // strided test
        part[i] += part[i + s];  // strided sum
    } else {
      if (t < half)  // sequential test
        part[t] += part[t + half];  // sequential sum
    }
    __syncthreads();
  }
  if (t == 0) out[blockIdx.x] = part[0];
}

__global__ void vectors(const float4 *in, float *out) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  float4 whole = in[i];  // whole
  float first = __ldg(&in[i].x);  // field
  atomicAdd(&out[2 * i], whole.y + whole.z + whole.w + first);  // atomic
}
