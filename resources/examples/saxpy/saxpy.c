#include "scoria.h"

// y = a·x + y. The pointers are buffers, and `a` is a push constant, so its
// slider recompiles nothing.
void saxpy(float a, const float *x, float *y) {
  uint32_t i = spv_id();
  y[i] = a * x[i] + y[i];
}
