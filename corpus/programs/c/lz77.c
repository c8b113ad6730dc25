// LZ77 compression with hash chains. A match is a length with its top bit set, then a distance of two bytes.
#include <string.h>

#include "../entry.h"

enum { BUCKETS = 512, SHORTEST = 4, LONGEST = 127, TRIES = 8 };

typedef struct {
  int16_t latest[BUCKETS], earlier[INPUT_BYTES];
} Chains;

static void remember(Chains *chains, const uint8_t *data, int at) {
  uint32_t word;
  memcpy(&word, data + at, sizeof word);
  int16_t *bucket = &chains->latest[(word * 2654435761u >> 16) % BUCKETS];
  chains->earlier[at] = *bucket;
  *bucket = at;
}

static int longest_match(const Chains *chains, const uint8_t *data, int size, int at, int *distance) {
  int best = 0;
  for (int from = chains->earlier[at], tries = 0; from >= 0 && tries < TRIES; from = chains->earlier[from], tries++) {
    int length = 0;
    while (length < LONGEST && at + length < size && data[from + length] == data[at + length]) length++;
    if (length > best) best = length, *distance = at - from;
  }
  return best;
}

static void program(const uint8_t *data, size_t size, void *result) {
  Chains chains;
  memset(&chains, -1, sizeof chains);
  for (size_t at = 0; at + SHORTEST <= size; at++) remember(&chains, data, at);
  uint8_t *out = result;
  for (size_t at = 0; at < size;) {
    int distance = 0, length = longest_match(&chains, data, size, at, &distance);
    if (length < SHORTEST) {
      *out++ = data[at++];
      continue;
    }
    *out++ = 0x80 | length;
    *out++ = distance;
    *out++ = distance >> 8;
    at += length;
  }
}
