// AES-128 in CBC mode. The first 16 bytes are the key, and the next 16 start the chain.
#include <string.h>

#include "../entry.h"

static uint8_t substitution[256];

static uint8_t twice(uint8_t x) { return x << 1 ^ (x & 0x80 ? 0x1b : 0); }

// Each entry is an affine map of its index's inverse, and the inverse of 3^i is 3^(255 - i).
static void make_substitution(void) {
  uint8_t powers[256] = {1};
  for (int i = 1; i < 256; i++) powers[i] = powers[i - 1] ^ twice(powers[i - 1]);
  substitution[0] = 0x63;
  for (int i = 0; i < 255; i++) {
    unsigned inverse = powers[255 - i], spread = 0;
    for (int shift = 0; shift < 5; shift++) spread ^= inverse << shift;
    substitution[powers[i]] = spread ^ spread >> 8 ^ 0x63;
  }
}

static void expand_key(const uint8_t *key, uint8_t keys[11][16]) {
  memcpy(keys[0], key, 16);
  for (uint8_t round = 1, constant = 1; round <= 10; round++, constant = twice(constant)) {
    const uint8_t *last = keys[round - 1];
    for (int i = 0; i < 4; i++) keys[round][i] = last[i] ^ substitution[last[12 + (i + 1) % 4]];
    keys[round][0] ^= constant;
    for (int i = 4; i < 16; i++) keys[round][i] = last[i] ^ keys[round][i - 4];
  }
}

static void mix_column(uint8_t *column) {
  uint8_t old[4], all = column[0] ^ column[1] ^ column[2] ^ column[3];
  memcpy(old, column, 4);
  for (int i = 0; i < 4; i++) column[i] ^= all ^ twice(old[i] ^ old[(i + 1) % 4]);
}

static void encrypt(uint8_t *block, uint8_t keys[11][16]) {
  for (int round = 0; round < 10; round++) {
    uint8_t substituted[16];
    for (int i = 0; i < 16; i++) substituted[i] = substitution[block[i] ^ keys[round][i]];
    for (int i = 0; i < 16; i++) block[i] = substituted[(i + i % 4 * 4) % 16];
    if (round < 9)
      for (int i = 0; i < 16; i += 4) mix_column(block + i);
  }
  for (int i = 0; i < 16; i++) block[i] ^= keys[10][i];
}

static void program(const uint8_t *data, size_t size, void *result) {
  uint8_t keys[11][16], chain[16];
  make_substitution();
  expand_key(data, keys);
  memcpy(chain, data + 16, 16);
  for (size_t at = 32; at + 16 <= size; at += 16) {
    for (int i = 0; i < 16; i++) chain[i] ^= data[at + i];
    encrypt(chain, keys);
    memcpy((uint8_t *)result + at - 32, chain, 16);
  }
}
