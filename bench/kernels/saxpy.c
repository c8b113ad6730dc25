#include "scoria.h"

void saxpy(float a, const float *x, float *y) {
  unsigned i = spv_id();
  y[i] = a * x[i] + y[i];
}
