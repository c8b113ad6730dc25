#include "scoria.h"

void transpose(unsigned width, unsigned height, const float *from, float *to) {
  unsigned x = spv_global_id_x(), y = spv_global_id_y();
  if (x < width && y < height) to[x * height + y] = from[y * width + x];
}
