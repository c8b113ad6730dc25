// Sums an array. Each workgroup writes one sum, so the experiment runs this
// twice: on the input, and then with a single workgroup on those sums.
#include "scoria.h"

#define GROUP 64

void reduce(const float *input, float *sums, uint32_t count) {
  SPV_SHARED float partial[GROUP];
  uint32_t lane = spv_local_index();

  // Each invocation adds up its share of the input.
  float sum = 0;
  for (uint32_t i = spv_id(); i < count; i += spv_threads_x()) sum += input[i];
  partial[lane] = sum;

  // Then half of them add in the other half's sums, until one is left.
  for (uint32_t half = GROUP / 2; half > 0; half /= 2) {
    spv_barrier();
    if (lane < half) partial[lane] += partial[lane + half];
  }
  if (lane == 0) sums[spv_group_id_x()] = partial[0];
}
