#include "scoria.h"

void matmul(unsigned n, const float *a, const float *b, float *c, float tile_a[TILE][TILE], float tile_b[TILE][TILE]) {
  unsigned x = spv_local_id_x(), y = spv_local_id_y(), column = spv_global_id_x(), row = spv_global_id_y();
  float sum = 0;
  for (unsigned start = 0; start < n; start += TILE) {
    tile_a[y][x] = a[row * n + start + x];
    tile_b[y][x] = b[(start + y) * n + column];
    spv_barrier();
    for (unsigned k = 0; k < TILE; k++) sum += tile_a[y][k] * tile_b[k][x];
    spv_barrier();
  }
  c[row * n + column] = sum;
}
