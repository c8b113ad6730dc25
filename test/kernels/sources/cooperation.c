#include "kernel.h"

#define LOCAL spv_local_index()

HELPER u32 group_sum(u32 *shared, u32 value) {
  shared[LOCAL] = value;
  for (u32 half = GROUP / 2; half > 0; half /= 2) {
    spv_barrier();
    if (LOCAL < half) shared[LOCAL] += shared[LOCAL + half];
  }
  spv_barrier();
  u32 sum = shared[0];
  spv_barrier();
  return sum;
}

KERNEL(barriers_in_a_helper) {
  u32 kept[4];
  for (u32 i = 0; i < 4; i++) kept[(i + IN[0]) % 4] = group_sum(shared, IN[i] >> 8);
  memcpy(OUT, kept, sizeof kept);
}

KERNEL(double_buffered_scan) {
  u32 *from = shared, *to = shared + GROUP;
  from[LOCAL] = IN[0] % 100;
  for (u32 step = 1; step < GROUP; step *= 2) {
    spv_barrier();
    to[LOCAL] = from[LOCAL] + (LOCAL >= step ? from[LOCAL - step] : 0);
    u32 *kept = from;
    from = to, to = kept;
  }
  OUT[0] = from[LOCAL];
}

KERNEL(until_nothing_changes) {
  _Atomic u32 *changed = (_Atomic u32 *)shared + GROUP;
  shared[LOCAL] = IN[0];
  for (u32 turn = 0;; turn++) {
    spv_barrier();
    for (u32 parity = 0; parity < 2; parity++) {
      if (LOCAL % 2 == parity && LOCAL + 1 < GROUP && shared[LOCAL] > shared[LOCAL + 1]) {
        u32 kept = shared[LOCAL];
        shared[LOCAL] = shared[LOCAL + 1], shared[LOCAL + 1] = kept;
        *changed = turn + 1;
      }
      spv_barrier();
    }
    if (*changed <= turn) break;
  }
  OUT[0] = shared[LOCAL];
}

KERNEL(bytes_and_doubles_in_workgroup_memory) {
  u8 *bytes = (u8 *)shared;
  double *doubles = (double *)(shared + 64);
  for (u32 i = LOCAL; i < 101; i += GROUP) bytes[i] = IN[i / GROUP];
  doubles[LOCAL] = unit(IN[4]);
  spv_barrier();
  memcpy(OUT, bytes + 2 * LOCAL + 1, 9);
  *(double *)(OUT + 4) = doubles[(LOCAL + 1) % GROUP] * doubles[0];
}

KERNEL(barrier_over_a_buffer) {
  if (spv_group_id_x() == 1) return;
  OUT[0] = IN[0];
  spv_barrier();
  OUT[1] = out[16 * (spv_id() ^ 21)];
}

KERNEL(atomics_of_every_size) {
  atomic_fetch_add((_Atomic u32 *)out + IN[0] % 8, IN[1]);
  atomic_fetch_xor((_Atomic u32 *)out + 8, IN[1]);
  atomic_fetch_add((_Atomic u8 *)(out + 10) + IN[2] % 7, 3);
  atomic_fetch_sub((_Atomic u16 *)(out + 12) + IN[3] % 3, 999);
  atomic_fetch_or((_Atomic u8 *)shared + IN[4] % 32, 1 << IN[5] % 8);
  spv_barrier();
  out[100 + spv_id()] = ((u8 *)shared)[LOCAL];
}

KERNEL(compare_and_exchange) {
  _Atomic u32 *largest = (_Atomic u32 *)out + IN[0] % 3;
  u32 seen = *largest;
  while (seen < IN[1] && !atomic_compare_exchange_weak(largest, &seen, IN[1])) {}
  __atomic_fetch_min((int32_t *)out + 3, IN[2], __ATOMIC_RELAXED);
}

KERNEL(last_workgroup_sums_up) {
  u32 sum = group_sum(shared, IN[0] >> 8);
  if (LOCAL == 0) {
    out[2 + spv_group_id_x()] = sum;
    if (atomic_fetch_add((_Atomic u32 *)out, 1) == spv_group_count_x() - 1)
      for (u32 group = 0; group < spv_group_count_x(); group++) out[1] += out[2 + group];
  }
}

KERNEL(subgroup_operations) {
  u32 value = IN[0];
  OUT[0] = spv_subgroup_reduce_add(value), OUT[1] = spv_subgroup_scan_max((int32_t)value);
  OUT[2] = spv_subgroup_exclusive_scan_min(value), OUT[3] = spv_subgroup_shuffle_xor(value, 1);
  OUT[4] = spv_subgroup_shuffle(value, IN[1] % spv_subgroup_size()), OUT[5] = spv_subgroup_ballot(value & 1);
  OUT[6] = spv_subgroup_any(value % 7 == 0) + 2 * spv_subgroup_all(value % 7) + 4 * spv_subgroup_elect();
  OUT[7] = bits_of(spv_subgroup_reduce_min(unit(value))), OUT[8] = spv_subgroup_scan_xor(value);
  OUT[9] = bits_of(spv_subgroup_exclusive_scan_add((float)(value % 100)));
  *(u64 *)(OUT + 10) = spv_subgroup_ballot64(value & 2);
}

KERNEL(subgroups_in_branches) {
  if (IN[0] & 1) OUT[0] = spv_subgroup_scan_add(IN[1]);
  else OUT[1] = spv_subgroup_broadcast_first(IN[1]);
  for (u32 turn = 0; turn < IN[2] % 5; turn++) OUT[4 + turn] = spv_subgroup_ballot(true);
  OUT[2] = spv_subgroup_reduce_add(1u);
}

KERNEL(subgroups_then_a_barrier) {
  u32 sum = spv_subgroup_reduce_add(IN[0] % 1000);
  if (spv_subgroup_elect()) shared[LOCAL / spv_subgroup_size()] = sum;
  spv_barrier();
  for (u32 i = 0; i < GROUP / spv_subgroup_size(); i++) OUT[0] += shared[i];
}

KERNEL(trap_before_a_barrier) {
  shared[LOCAL] = in[17 * spv_id()];
  for (u32 turn = 0; turn < 3; turn++) {
    spv_barrier();
    OUT[turn] = shared[(LOCAL + turn) % GROUP];
  }
}

KERNEL(trap_outside_workgroup_memory) { shared[9 * LOCAL] = 1, OUT[0] = 1; }
