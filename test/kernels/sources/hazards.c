// Code that an optimiser could get wrong by assuming too much about ranges, aliasing or order.
#include "kernel.h"

KERNEL(overlapping_widths) {
  volatile u8 *bytes = (volatile u8 *)OUT;
  OUT[0] = IN[0], OUT[1] = IN[1];
  bytes[IN[2] % 8] = 0x5a;
  OUT[2] = *(volatile u32 *)OUT;
  *(volatile u16 *)(bytes + 3) = IN[3];
  OUT[3] = *(volatile u32 *)(bytes + IN[4] % 5);
  *(volatile u64 *)(bytes + 17 + IN[5] % 4) = *(volatile u64 *)(bytes + 1);
}

KERNEL(stores_that_may_alias) {
  volatile u32 *to = OUT;
  u32 before = to[3];
  for (u32 i = 0; i < 8; i++) to[IN[i] % 6] = to[3] + to[IN[i + 8] % 6] + i;
  to[8] = before + to[3];
}

typedef union { u64 wide; double real; u32 words[2]; u16 halves[4]; int8_t bytes[8]; } Pun;
HELPER void poke(Pun *pun, u32 at) { pun->bytes[at % 6] = -3; }

KERNEL(punning_on_the_stack) {
  volatile Pun fixed = {.real = unit(IN[0])};
  fixed.halves[1] ^= fixed.bytes[6];
  Pun indexed[2] = {{.wide = fixed.wide}, {.words = {IN[1], IN[2]}}};
  poke(&indexed[IN[3] & 1], IN[4]);
  memcpy(OUT, indexed, sizeof indexed);
  OUT[4] = indexed[1].bytes[IN[5] % 8] + fixed.words[0];
}

typedef struct { u32 head[4], tail[4], after; } Nested;
HELPER void fill(u32 *words, u32 count, u32 value) { while (count--) words[count] = value++; }

KERNEL(one_index_over_several_fields) {
  Nested nested = {{1, 2, 3, 4}, {5, 6, 7, 8}, 9};
  fill((u32 *)&nested, IN[0] % 10, IN[1]);
  OUT[0] = nested.after, OUT[1] = nested.tail[0], OUT[2] = nested.head[3];
}

HELPER u32 *tag(const u32 *pointer, u32 bits) { return (u32 *)((uintptr_t)pointer | (bits & 3)); }

KERNEL(pointers_as_integers) {
  u32 local[2] = {7, 8};
  volatile uintptr_t link = (uintptr_t)IN ^ (uintptr_t)local;
  const u32 *other = (const u32 *)(link ^ (uintptr_t)(IN[0] & 1 ? IN : local));
  uintptr_t tagged = (uintptr_t)tag(other, IN[1]);
  OUT[0] = ((const u32 *)(tagged & ~3u))[1] + (tagged & 3);
  volatile intptr_t distance = (const char *)OUT - (const char *)IN;
  *(u32 *)((uintptr_t)(IN + 1) + distance) = other == IN;
}

typedef struct { const u32 *items; u32 count; } Span;
HELPER Span rest(Span span) { return (Span){span.items + 1, span.count - 1}; }

KERNEL(pointers_in_an_array) {
  static const u32 TABLE[] = {11, 22, 33, 44};
  shared[spv_local_index()] = IN[9];
  Span spans[4] = {{IN, 16}, {TABLE, 4}, {shared + spv_local_index(), 1}, {0, 0}}, copies[4];
  memcpy(copies, spans, 8 * (1 + IN[0] % 4));
  for (Span span = copies[IN[1] % (1 + IN[0] % 4)]; span.items && span.count; span = rest(span)) OUT[0] += *span.items;
}

KERNEL(pointers_in_workgroup_memory) {
  const u32 **posted = (const u32 **)shared;
  posted[spv_local_index()] = IN + IN[0] % 16;
  spv_barrier();
  OUT[0] = *posted[spv_local_index() ^ 5];
}

static u32 squares[8] = {0, 1, 4, 9, 16, 25, 36, 49};
static u32 *volatile alias = squares + 2;

KERNEL(a_table_written_through_an_alias) {
  if (IN[0] & 1) alias[IN[1] % 4] = IN[2];
  for (int i = 0; i < 8; i++) OUT[i] = squares[i];
}

KERNEL(wrapping_indices) {
  u8 small = IN[0];
  int8_t signed_small = IN[1];
  OUT[0] = in[(u8)(small + 200)], OUT[1] = in[128 + signed_small], OUT[2] = in[(spv_id() - 5) % 2048];
  OUT[3] = in[1024 + (int32_t)IN[2] % 1000], OUT[4] = in[1024 + ((int32_t)IN[3] >> 22)];
  OUT[5] = in[spv_id() * 0x9e3779b9u >> 21], OUT[6] = ((int32_t)spv_id() - 64) / 8, OUT[7] = ((int32_t)spv_id() - 64) % 8;
  OUT[8] = spv_id() << 25 < 0x80000000u, OUT[9] = (int32_t)(spv_id() << 25) >> 28, OUT[10] = -spv_id() >> 30;
  for (u32 i = 0xfffffffdu + spv_id() % 4; i != 3; i++) OUT[11] += i >> 1;
  for (int32_t i = spv_id() % 5; i > -4; i -= 3) OUT[12] += IN[i + 3];
}

KERNEL(guarded_accesses) {
  u32 far = IN[0] % 4096, divisor = IN[1] % 3;
  int32_t left = (int32_t)spv_id() * 17 - 40;
  OUT[0] = far < 2048 ? in[far] : 1;
  OUT[1] = left >= 0 && left < 2048 ? in[left] : 2;
  OUT[2] = divisor ? IN[2] / divisor : 3;
  for (u32 i = far; i < 2048 && i < far + 3; i++) OUT[3] += in[i];
  for (u32 i = 0; i < far / 5000; i++) OUT[4] += in[100000];
  memcpy(OUT + 16, in + 2048, far / 5000);
}

KERNEL(values_that_leave_loops) {
  u32 a = IN[0], b = IN[1], turns = 0, last;
  do {
    u32 inner = 0;
    while ((last = in[(a + inner) % 2048]) % 3) inner++;
    u32 kept = a;
    a = b + inner, b = kept;
  } while (last % 5 && ++turns < 9);
  OUT[0] = a, OUT[1] = b, OUT[2] = last, OUT[3] = turns;
}

KERNEL(trap_in_the_last_turn) { for (u32 i = 0; i <= 16; i++) OUT[i % 16] += IN[i]; }
KERNEL(trap_at_the_last_byte) { OUT[0] = 1, OUT[1] = *(const volatile u32 *)((const u8 *)IN + 61); }
KERNEL(trap_after_a_signed_test) { int32_t at = (int32_t)IN[0] % 3000; if (at < 2048) OUT[0] = in[at]; }
KERNEL(trap_in_an_unused_load) { (void)*(const volatile u32 *)(IN + 40), OUT[0] = 1; }

KERNEL(trap_ends_a_search) {
  const u32 *word = IN;
  while (*word % 301) word++;
  OUT[0] = word - in;
}

KERNEL(trap_stops_later_atomics) {
  atomic_fetch_add((_Atomic u32 *)out, 1);
  atomic_fetch_add((_Atomic u32 *)out + 1, 100 / (IN[0] % 4));
  atomic_fetch_add((_Atomic u8 *)out + 9, 1);
}

KERNEL(trap_leaves_a_subgroup) {
  u32 value = in[IN[0] % 2500];
  OUT[0] = spv_subgroup_reduce_add(value % 100), OUT[1] = spv_subgroup_ballot(true);
}

KERNEL(trap_in_a_loop_with_barriers) {
  for (u32 turn = 0; turn < 4; turn++) {
    shared[spv_local_index()] += 1000 / (IN[turn] % 20);
    spv_barrier();
    OUT[turn] = shared[spv_local_index() ^ 1];
    spv_barrier();
  }
}

static u32 twice(u32 value) { return 2 * value; }
static u32 (*volatile const HANDLERS[])(u32) = {twice, 0, twice};
KERNEL(trap_calling_null) { OUT[0] = HANDLERS[IN[0] % 3](IN[1]); }

HELPER u32 descend(const u32 *word, u32 depth) { return depth ? descend(word + 7, depth - 1) * 3 ^ *word : 1; }
KERNEL(trap_while_unwinding) { OUT[0] = descend(IN, IN[0] % 40); }
