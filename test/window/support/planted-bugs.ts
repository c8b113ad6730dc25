// Small kernels with one fault each, for the debugger to find.

/** The loop takes a fifth value, which the last invocation reads past the end. */
export const OFF_BY_ONE = `#include "scoria.h"

static int sum_of(const int *values, int count) {
  int sum = 0;
  for (int k = 0; k <= count; k++) {
    sum += values[k];
  }
  return sum;
}

void run(const int *input, int *sums) {
  int i = spv_id();
  int total = sum_of(input + 4 * i, 4);
  sums[i] = total;
}
`;

/** The discriminant is negative from invocation 5 on. */
export const NEGATIVE_ROOT = `#include "scoria.h"

void run(const float *constants, float *roots) {
  int i = spv_id();
  float c = constants[i];
  float discriminant = 16.0f - 4.0f * c;
  float root = __builtin_sqrtf(discriminant);
  roots[i] = (4.0f + root) / 2.0f;
}
`;

/** A disc's shade should be darkest at its centre, where a subtraction wraps round. */
export const WRONG_PIXEL = `#include "scoria.h"

static unsigned shade_of(int dx, int dy) {
  unsigned distance = dx * dx + dy * dy;
  unsigned shade = distance - 1;
  return shade > 255 ? 255 : shade;
}

void run(unsigned *picture, int width) {
  int x = spv_global_id_x();
  int y = spv_global_id_y();
  picture[y * width + x] = 0;
  unsigned shade = shade_of(x - 7, y - 7);
  picture[y * width + x] = shade;
}
`;

/** Each workgroup should reverse its values, but reads one place too far along. */
export const WRONG_INDEX = `#include "scoria.h"

SPV_SHARED int tile[8];

void run(const int *input, int *output) {
  int i = spv_id();
  int lane = i % 8;
  tile[lane] = input[i];
  spv_barrier();
  int mirror = (8 - lane) % 8;
  output[i] = tile[mirror];
}
`;
