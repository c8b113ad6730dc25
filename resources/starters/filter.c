// Blurs a picture: each pixel becomes the mean of the square around it.
// Drop a picture of your own on the window, and the sizes follow it.
#include "scoria.h"

typedef struct {
  uint8_t r, g, b, a;
} Pixel;

static int clamp(int i, int n) { return i < 0 ? 0 : i < n ? i : n - 1; }

void filter(const Pixel *input, Pixel *output, int width, int height,
            int radius) {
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
  output[y * width + x] = (Pixel){r / count, g / count, b / count, 255};
}
