#include "scoria.h"

// A sparse matrix in compressed rows, times a vector. Each row has a length of its own.
void multiply(unsigned rows, const unsigned *starts, const unsigned *columns, const float *values, const float *x, float *y) {
  unsigned row = spv_id();
  if (row >= rows) return;
  float sum = 0;
  for (unsigned entry = starts[row], end = starts[row + 1]; entry < end; entry++) sum += values[entry] * x[columns[entry]];
  y[row] = sum;
}
