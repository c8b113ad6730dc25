// Blurs a picture: each pixel becomes the mean of the square around it.
// Drop a picture of your own on the window, and the sizes follow it.
__global__ void filter(const uchar4 *input, uchar4 *output, int width,
                       int height, int radius) {
  int x = blockIdx.x * blockDim.x + threadIdx.x;
  int y = blockIdx.y * blockDim.y + threadIdx.y;
  if (x >= width || y >= height) return;

  unsigned r = 0, g = 0, b = 0, count = 0;
  for (int dy = -radius; dy <= radius; dy++) {
    for (int dx = -radius; dx <= radius; dx++) {
      int row = min(max(y + dy, 0), height - 1);
      int column = min(max(x + dx, 0), width - 1);
      uchar4 p = input[row * width + column];
      r += p.x;
      g += p.y;
      b += p.z;
      count++;
    }
  }
  output[y * width + x] = make_uchar4(r / count, g / count, b / count, 255);
}
