// Blurs a picture: each pixel becomes the mean of the square around it.
// Drop a picture of your own on the window, and the sizes follow it.
#include "scoria.h"

struct Pixel {
  uint8_t r, g, b, a;
};

void filter(const Pixel *input, Pixel *output, int width, int height,
            int radius) {
  auto clamp = [](int i, int n) { return i < 0 ? 0 : i < n ? i : n - 1; };
  int x = spv_global_id_x(), y = spv_global_id_y();
  uint32_t r = 0, g = 0, b = 0, count = 0;
  for (int row = y - radius; row <= y + radius; row++) {
    for (int column = x - radius; column <= x + radius; column++) {
      Pixel p = input[clamp(row, height) * width + clamp(column, width)];
      r += p.r;
      g += p.g;
      b += p.b;
      count++;
    }
  }
  auto mean = [=](uint32_t sum) { return uint8_t(sum / count); };
  output[y * width + x] = {mean(r), mean(g), mean(b), 255};
}
