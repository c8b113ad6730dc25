// The longest and the highest of 2,000 Collatz sequences. An invocation takes about 300,000 loop turns.
#include "../entry.h"

static void program(const uint8_t *data, size_t size, void *result) {
  uint64_t first = 1 + (data[0] << 16 | data[1] << 8 | data[2]), champion = 0, longest = 0, highest = 0;
  for (uint64_t start = first; start < first + 2000; start++) {
    uint64_t steps = 0;
    for (uint64_t value = start; value != 1; steps++) {
      value = value % 2 ? 3 * value + 1 : value / 2;
      if (value > highest) highest = value;
    }
    if (steps > longest) champion = start, longest = steps;
  }
  uint64_t *out = result;
  out[0] = champion, out[1] = longest, out[2] = highest;
}
