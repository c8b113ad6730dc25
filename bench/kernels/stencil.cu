// One step of the heat equation. Past an edge, a cell sees itself.
__global__ void stencil(float rate, const float *from, float *to) {
  unsigned x = blockIdx.x * blockDim.x + threadIdx.x, y = blockIdx.y * blockDim.y + threadIdx.y, i = y * SIZE + x;
  float left = from[x > 0 ? i - 1 : i], right = from[x < SIZE - 1 ? i + 1 : i];
  float above = from[y > 0 ? i - SIZE : i], below = from[y < SIZE - 1 ? i + SIZE : i];
  to[i] = from[i] + rate * (left + right + above + below - 4 * from[i]);
}
