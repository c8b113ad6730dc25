#include "scoria.h"

void matmul(unsigned n, const float *a, const float *b, float *c) {
  unsigned column = spv_global_id_x(), row = spv_global_id_y();
  float sum = 0;
  for (unsigned k = 0; k < n; k++) sum += a[row * n + k] * b[k * n + column];
  c[row * n + column] = sum;
}
