#include <algorithm>
#include "scoria.h"

constexpr float WEIGHTS[5] = {0.0625f, 0.25f, 0.375f, 0.25f, 0.0625f};

// A Gaussian blur of 5×5 pixels. Past an edge, the nearest pixel repeats.
void blur(int width, int height, const float *from, float *to) {
  const int x = spv_global_id_x(), y = spv_global_id_y();
  if (x >= width || y >= height) return;
  float sum = 0;
  for (int dy = -2; dy <= 2; dy++) {
    for (int dx = -2; dx <= 2; dx++) {
      const int row = std::clamp(y + dy, 0, height - 1), column = std::clamp(x + dx, 0, width - 1);
      sum += WEIGHTS[dy + 2] * WEIGHTS[dx + 2] * from[row * width + column];
    }
  }
  to[y * width + x] = sum;
}
