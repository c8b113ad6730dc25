#include "scoria.h"

static unsigned rotate(unsigned word, unsigned bits) { return word << bits | word >> (32 - bits); }

// MurmurHash3's round, repeated, and then a bucket.
void hash(unsigned rounds, unsigned buckets, const unsigned *keys, unsigned *out) {
  unsigned i = spv_id(), key = keys[i], state = i;
  for (unsigned round = 0; round < rounds; round++) {
    key = rotate(key * 0xcc9e2d51u, 15) * 0x1b873593u;
    state = rotate(state ^ key, 13) * 5 + 0xe6546b64u;
  }
  out[i] = (state ^ state >> 16) % buckets;
}
