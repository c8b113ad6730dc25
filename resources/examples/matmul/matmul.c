#include "scoria.h"

// The workgroup must be TILE × TILE, and `n` a multiple of TILE.
#ifndef TILE
#define TILE 16
#endif

typedef struct {
  float a[TILE][TILE], b[TILE][TILE];
} Tiles;

// c = a × b. A workgroup copies a tile of each matrix to its own memory, so
// that each element is fetched from a buffer once for TILE uses.
void matmul(uint32_t n, const float *a, const float *b, float *c,
            Tiles *tiles) {
  uint32_t x = spv_local_id_x(), y = spv_local_id_y();
  uint32_t column = spv_global_id_x(), row = spv_global_id_y();
  float sum = 0;
  for (uint32_t start = 0; start < n; start += TILE) {
    tiles->a[y][x] = a[row * n + start + x];
    tiles->b[y][x] = b[(start + y) * n + column];
    spv_barrier();  // The tiles are whole.
    for (uint32_t k = 0; k < TILE; k++)
      sum += tiles->a[y][k] * tiles->b[k][x];
    spv_barrier();  // Everyone has finished with them.
  }
  c[row * n + column] = sum;
}
