// The ChaCha20 stream cipher. The first 32 bytes are the key, and the next 12 are the nonce.
#include <string.h>

#include "../entry.h"

static void stir(uint32_t *sum, uint32_t added, uint32_t *mixed, int bits) {
  *sum += added;
  *mixed ^= *sum;
  *mixed = *mixed << bits | *mixed >> (32 - bits);
}

static void quarter_round(uint32_t *x, int a, int b, int c, int d) {
  stir(&x[a], x[b], &x[d], 16);
  stir(&x[c], x[d], &x[b], 12);
  stir(&x[a], x[b], &x[d], 8);
  stir(&x[c], x[d], &x[b], 7);
}

static void next_block(uint32_t *state, uint8_t *stream) {
  uint32_t x[16];
  memcpy(x, state, sizeof x);
  for (int round = 0; round < 20; round++) {
    int slant = round % 2;
    for (int i = 0; i < 4; i++)
      quarter_round(x, i, 4 + (i + slant) % 4, 8 + (i + 2 * slant) % 4, 12 + (i + 3 * slant) % 4);
  }
  for (int i = 0; i < 16; i++) x[i] += state[i];
  memcpy(stream, x, sizeof x);
  state[12]++;
}

static void program(const uint8_t *data, size_t size, void *result) {
  uint32_t state[16] = {0};
  uint8_t stream[64], *out = result;
  memcpy(state, "expand 32-byte k", 16);
  memcpy(state + 4, data, 32);
  memcpy(state + 13, data + 32, 12);
  for (size_t i = 0; i < size - 44; i++) {
    if (i % 64 == 0) next_block(state, stream);
    out[i] = data[44 + i] ^ stream[i % 64];
  }
}
