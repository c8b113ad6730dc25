#include "scoria.h"

// Replaces each value with the sum of those up to it in its workgroup's block,
// and notes the block's total. In each round an invocation adds the sum that
// is twice as far back as in the round before.
void scan_blocks(int32_t *values, int32_t *totals, int32_t *sums) {
  uint32_t lane = spv_local_index(), size = spv_group_size_x();
  int32_t sum = values[spv_id()];
  for (uint32_t distance = 1; distance < size; distance *= 2) {
    sums[lane] = sum;
    spv_barrier();
    if (lane >= distance) sum += sums[lane - distance];
    spv_barrier();
  }
  values[spv_id()] = sum;
  if (lane == size - 1) totals[spv_group_id_x()] = sum;
}

// Once the totals have been scanned too, each says what all the blocks up to
// it add up to.
void add_earlier_blocks(int32_t *values, const int32_t *totals) {
  uint32_t block = spv_group_id_x();
  if (block > 0) values[spv_id()] += totals[block - 1];
}
