// Sums an array. Each block writes one sum, so the experiment runs this twice:
// on the input, and then with a single block on those sums.
constexpr int BLOCK = 64;

__global__ void reduce(const float *input, float *sums, int count) {
  __shared__ float partial[BLOCK];
  int lane = threadIdx.x;

  // Each thread adds up its share of the input.
  float sum = 0;
  for (int i = blockIdx.x * BLOCK + lane; i < count; i += gridDim.x * BLOCK)
    sum += input[i];
  partial[lane] = sum;

  // Then half of them add in the other half's sums, until one is left.
  for (int reach = BLOCK / 2; reach > 0; reach /= 2) {
    __syncthreads();
    if (lane < reach) partial[lane] += partial[lane + reach];
  }
  if (lane == 0) sums[blockIdx.x] = partial[0];
}
