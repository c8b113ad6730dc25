// Runs once for each element. Change the formula, and run it again.
#include "scoria.h"

template <typename T> static T square(T x) { return x * x; }

void map(const float *input, float *output, float gain) {
  auto i = spv_id();
  output[i] = gain * square(input[i]);
}
