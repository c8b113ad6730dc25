#include "scoria.h"

void copy(const float *from, float *to) {
  unsigned i = spv_id();
  to[i] = from[i];
}
