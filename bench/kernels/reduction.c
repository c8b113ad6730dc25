#include "scoria.h"

// Each workgroup sums its block: four values for each invocation, and then a tree.
void reduce(const float *values, float *sums, float *partial) {
  unsigned lane = spv_local_id_x(), group = spv_group_id_x();
  const float *own = values + group * 4 * GROUP + lane;
  partial[lane] = own[0] + own[GROUP] + own[2 * GROUP] + own[3 * GROUP];
  for (unsigned half = GROUP / 2; half > 0; half /= 2) {
    spv_barrier();
    if (lane < half) partial[lane] += partial[lane + half];
  }
  if (lane == 0) sums[group] = partial[0];
}
