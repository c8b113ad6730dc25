// Encodes Base64 in lines of 76 letters, and checks that decoding gives the data back.
#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "../entry.h"

static const char ALPHABET[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static void encode(const uint8_t *data, size_t size, char *text) {
  for (size_t at = 0; at < size; at += 3) {
    size_t count = size - at < 3 ? size - at : 3;
    uint32_t bits = 0;
    for (size_t i = 0; i < count; i++) bits |= data[at + i] << (16 - 8 * i);
    for (size_t i = 0; i < 4; i++) *text++ = i <= count ? ALPHABET[bits >> (18 - 6 * i) & 63] : '=';
    if (at % 57 == 54) *text++ = '\n';
  }
}

static size_t decode(const char *text, uint8_t *data) {
  size_t size = 0;
  for (uint32_t bits = 0, count = 0; *text && *text != '='; text++) {
    if (isspace(*text)) continue;
    bits = bits << 6 | (strchr(ALPHABET, *text) - ALPHABET);
    count += 6;
    if (count >= 8) data[size++] = bits >> (count -= 8);
  }
  return size;
}

static void program(const uint8_t *data, size_t size, void *result) {
  encode(data, size, result);
  uint8_t *again = malloc(strlen(result));
  size_t decoded = decode(result, again);
  assert(decoded == size && memcmp(again, data, size) == 0);
  free(again);
}
