// SHA-256, with the usual streaming interface.
#include <string.h>

#include "../entry.h"

// The fractions of the square roots of the first primes, and then of their cube roots.
static const uint32_t START[8] = {
    0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
};
static const uint32_t ROUND[64] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
};

typedef struct {
  uint32_t words[8];
  uint8_t block[64];
  uint64_t length;
} Hash;

static uint32_t right(uint32_t word, int bits) { return word >> bits | word << (32 - bits); }

static void absorb(Hash *hash) {
  uint32_t w[64] = {0}, v[8];
  for (int i = 0; i < 64; i++) w[i / 4] = w[i / 4] << 8 | hash->block[i];
  for (int i = 16; i < 64; i++) {
    uint32_t far = w[i - 15], near = w[i - 2];
    w[i] = w[i - 16] + w[i - 7] + (right(far, 7) ^ right(far, 18) ^ far >> 3) +
           (right(near, 17) ^ right(near, 19) ^ near >> 10);
  }
  memcpy(v, hash->words, sizeof v);
  for (int i = 0; i < 64; i++) {
    uint32_t choice = (v[4] & v[5]) | (~v[4] & v[6]), majority = (v[0] & v[1]) | (v[2] & (v[0] | v[1]));
    uint32_t sum = v[7] + (right(v[4], 6) ^ right(v[4], 11) ^ right(v[4], 25)) + choice + ROUND[i] + w[i];
    for (int j = 7; j > 0; j--) v[j] = v[j - 1];
    v[4] += sum;
    v[0] = sum + (right(v[1], 2) ^ right(v[1], 13) ^ right(v[1], 22)) + majority;
  }
  for (int i = 0; i < 8; i++) hash->words[i] += v[i];
}

static void add(Hash *hash, const uint8_t *data, size_t size) {
  for (size_t i = 0; i < size; i++) {
    hash->block[hash->length++ % 64] = data[i];
    if (hash->length % 64 == 0) absorb(hash);
  }
}

static void finish(Hash *hash, uint8_t *digest) {
  static const uint8_t PADDING[64] = {0x80};
  uint8_t bits[8];
  for (int i = 0; i < 8; i++) bits[i] = hash->length * 8 >> (56 - 8 * i);
  add(hash, PADDING, 1 + (55 - hash->length) % 64);
  add(hash, bits, 8);
  for (int i = 0; i < 32; i++) digest[i] = hash->words[i / 4] >> (24 - i % 4 * 8);
}

static void program(const uint8_t *data, size_t size, void *result) {
  Hash hash = {.length = 0};
  memcpy(hash.words, START, sizeof START);
  add(&hash, data, size);
  finish(&hash, result);
}
