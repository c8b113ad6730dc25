// Runs once for each element. Change the formula, and run it again.
__global__ void map(const float *input, float *output, int count, float gain) {
  int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i >= count) return;
  float x = input[i];
  output[i] = gain * x * x;
}
