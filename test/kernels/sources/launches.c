#include <math.h>
#include <stdatomic.h>

#include "scoria.h"

#define MAPPED(name, expression) float mapped_##name(float x) { return expression; }
MAPPED(sin, spv_sin(10 * x)) MAPPED(cos, spv_cos(10 * x)) MAPPED(tan, spv_tan(x))
MAPPED(asin, spv_asin(x)) MAPPED(acos, spv_acos(x)) MAPPED(atan, spv_atan(20 * x)) MAPPED(atan2, spv_atan2(x, x * x - 0.3f))
MAPPED(sinh, spv_sinh(4 * x)) MAPPED(cosh, spv_cosh(4 * x)) MAPPED(tanh, spv_tanh(4 * x))
MAPPED(exp, spv_exp(20 * x)) MAPPED(exp2, spv_exp2(20 * x)) MAPPED(log, spv_log(1 + x)) MAPPED(log2, spv_log2(1 + x))
MAPPED(pow, spv_pow(1 + x, 2.2f)) MAPPED(roots, spv_sqrt(1 + x) - spv_rsqrt(2 + x)) MAPPED(fma, spv_fma(x, x, -0.25f))
MAPPED(clamp, spv_min(spv_max(x, -0.5f), 0.25f)) MAPPED(cancelling, 1 / (x + 2) - 1 / (x * x + 2))

void twice_bound(uint8_t *first, uint8_t *second) {
  first[spv_id()] += 3;
  second[spv_id()] *= first[spv_id()];
  first[spv_id()] ^= second[spv_id()] >> 1;
}

void places(uint16_t *out, _Atomic uint32_t *counts) {
  out[spv_id()] = spv_global_id_x() + 7 * spv_global_id_y() + 31 * spv_local_id_z() + 101 * spv_group_id_y() +
                  1009 * spv_local_index() + spv_group_count_z() * spv_threads_y() * spv_group_size_x();
  counts[spv_group_id_z()]++;
}

// A running sum that is right only if the invocations run one after another.
void running_sum(uint32_t *sums) {
  sums[spv_id() + 1] = sums[spv_id()] + 1;
}

void missing_barrier(uint32_t *out, uint32_t *shared) {
  shared[spv_local_index()] = spv_id();
  out[spv_id()] = shared[spv_local_index() ^ 1];
}

void early_return(uint32_t *out) {
  if (spv_id() >= 60) return;
  spv_barrier();
  out[spv_id()] = 1;
}
