#include <stdarg.h>

#include "kernel.h"

KERNEL(interpreter) {
  u32 stack[8] = {IN[0], IN[1]}, top = 1;
  for (const u8 *code = (const u8 *)(IN + 2); code < (const u8 *)(IN + 16); code++) {
    switch (*code % 9) {
      case 0: if (top < 7) stack[++top] = *code; break;
      case 1: if (top == 0) continue; stack[top - 1] += stack[top]; top--; break;
      case 2: stack[top] = ~stack[top]; // fall through
      case 3: stack[top] *= 31; break;
      case 4: code += stack[top] & 3; break;
      case 7: if (stack[top] % 5 == 0) goto halt; break;
      default: stack[top] ^= stack[0] >> 3;
    }
  }
  OUT[8] = 1;
halt:
  memcpy(OUT, stack, sizeof stack);
}

KERNEL(irreducible_loop) {
  u32 value = IN[0], left = IN[1] % 20 + 1;
  if (value & 1) goto odd;
even:
  value = value / 2 + IN[left % 16];
  if (--left == 0) goto done;
odd:
  value = value * 3 + 1;
  if (value & 4) goto even;
  if (--left > 0) goto odd;
done:
  OUT[0] = value;
}

KERNEL(duffs_device) {
  const u32 *from = IN;
  u32 *to = OUT, count = IN[0] % 15 + 1, turns = (count + 3) / 4;
  switch (count % 4) {
    case 0: do { *to++ = *from++;
    case 3: *to++ = *from++ + 3;
    case 2: *to++ = *from++ + 2;
    case 1: *to++ = *from++ + 1;
    } while (--turns > 0);
  }
}

KERNEL(nested_search) {
  for (u32 i = 0; i < 16; i++) {
    if (IN[i] % 4 == 0) continue;
    for (u32 j = i + 1; j < 16; j++) {
      u32 k = j;
      while (k < 16 && IN[k] % 7 != IN[i] % 7) k++;
      if (k == 16) break;
      if ((IN[i] + IN[j] + IN[k]) % 11 == 0) { OUT[15] = i << 8 | j << 4 | k; return; }
      OUT[i] += k;
    }
  }
}

static u32 add(u32 a, u32 b) { return a + b; }
static u32 larger(u32 a, u32 b) { return a > b ? a : b; }
static u32 divisor(u32 a, u32 b) { return b ? divisor(b, a % b) : a; }
static u32 (*const OPERATIONS[])(u32, u32) = {add, larger, divisor};

HELPER u32 fold(const u32 *items, u32 count, u32 (*operation)(u32, u32)) {
  return count == 1 ? items[0] : operation(fold(items, count / 2, operation), fold(items + count / 2, count - count / 2, operation));
}

KERNEL(function_pointers) { OUT[0] = fold(IN, 1 + IN[0] % 16, OPERATIONS[IN[1] % 3]); }

HELPER void quicksort(u32 *first, u32 *last) {
  if (last - first < 2) return;
  u32 *middle = first;
  for (u32 *item = first; item < last; item++)
    if (*item <= last[-1]) { u32 kept = *item; *item = *middle; *middle++ = kept; }
  quicksort(first, middle - 1);
  quicksort(middle, last);
}

KERNEL(recursion_on_a_buffer) {
  memcpy(OUT, IN, 64);
  quicksort(OUT, OUT + 16);
}

HELPER u32 queens(const u8 *placed, u32 row, u32 size) {
  if (row == size) return 1;
  u8 board[8];
  u32 ways = 0;
  memcpy(board, placed, row);
  for (board[row] = 0; board[row] < size; board[row]++) {
    u32 safe = 0;
    while (safe < row && board[safe] != board[row] && abs(board[safe] - board[row]) != (int)(row - safe)) safe++;
    if (safe == row) ways += queens(board, row + 1, size);
  }
  return ways;
}

KERNEL(recursion_with_frames) { OUT[0] = queens((const u8 *)"", 0, 1 + IN[0] % 4); }

HELPER double mean(int count, ...) {
  va_list values;
  va_start(values, count);
  double sum = 0;
  for (int i = 0; i < count; i++) sum += i & 1 ? va_arg(values, int) : va_arg(values, double);
  va_end(values);
  return sum / count;
}

KERNEL(variadic) { *(double *)OUT = mean(1 + IN[0] % 3, unit(IN[1]), (int)IN[2], 0.25); }

KERNEL(wide_integers) {
  u64 a = *(const u64 *)IN, b = *(const u64 *)(IN + 2) >> IN[4] % 60 | 1, *to = (u64 *)OUT;
  to[0] = a / b, to[1] = (int64_t)a % (int64_t)b, to[2] = a * b ^ a >> 33;
  to[3] = __builtin_clzll(b) << 16 | __builtin_popcountll(a) << 8 | __builtin_ctzll(a | 1ull << 40);
  to[4] = __builtin_bswap64(a), to[5] = __builtin_rotateleft64(a, IN[5]);
  int32_t product;
  to[6] = __builtin_mul_overflow((int32_t)IN[6] >> 15, (int32_t)IN[7] >> 15, &product) ? -1 : product;
}

KERNEL(floats) {
  float x = 100 * unit(IN[0]), y = unit(IN[1]);
  double precise = (double)x * y / 3 + __builtin_sqrt(IN[2]);
  OUT[0] = bits_of(x / y), OUT[1] = bits_of(__builtin_sqrtf(fabsf(x))), OUT[2] = bits_of(precise);
  OUT[3] = bits_of(floorf(x) + ceilf(y) * truncf(x * y)), OUT[4] = (int32_t)x, OUT[5] = bits_of(y * 1e-39f);
  OUT[6] = bits_of((float)*(const u64 *)IN), OUT[7] = bits_of(copysignf(x > y ? x : y, -y));
  *(int64_t *)(OUT + 8) = precise * 1e9;
}

KERNEL(trap_past_the_end) { OUT[0] = 1, OUT[1] = in[16 * spv_id() + 100]; }
KERNEL(trap_before_the_start) { for (int i = 0; i < 4; i++) OUT[i] = IN[-20 * i]; }
KERNEL(trap_in_a_copy) { memcpy(OUT, IN + 64, 1 + IN[0] % 63); }
KERNEL(trap_dividing) { for (u32 i = 0; i < 16; i++) OUT[i] = 1000 / ((IN[i] >> 8) % 50 * (IN[0] | 1)) + 1; }

HELPER u32 checked(u32 value) {
  if (value % 23 == 0) abort();
  return value;
}

KERNEL(trap_in_a_helper) { for (u32 i = 0; i < IN[0] % 16; i++) OUT[i] = checked(IN[i]) + checked(IN[i + 1]); }
