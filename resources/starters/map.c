// Runs once for each element. Change the formula, and run it again.
#include "scoria.h"

void map(const float *input, float *output, float gain) {
  uint32_t i = spv_id();
  float x = input[i];
  output[i] = gain * x * x;
}
