// The C library's <string.h>. A build without that library gets the few functions below.
#ifdef SCORIA_LIBC
#include_next <string.h>
#elif !defined(SCORIA_STRING_H)
#define SCORIA_STRING_H

#include <stddef.h>

#ifndef SPV_LIBRARY
#define SPV_LIBRARY static inline __attribute__((always_inline))
#endif

SPV_LIBRARY void *memcpy(void *to, const void *from, size_t size) { return __builtin_memcpy(to, from, size); }
SPV_LIBRARY void *memmove(void *to, const void *from, size_t size) { return __builtin_memmove(to, from, size); }
SPV_LIBRARY void *memset(void *to, int byte, size_t size) { return __builtin_memset(to, byte, size); }

SPV_LIBRARY int memcmp(const void *left, const void *right, size_t size) {
  const unsigned char *a = left, *b = right;
  for (size_t i = 0; i < size; i++)
    if (a[i] != b[i]) return a[i] - b[i];
  return 0;
}

SPV_LIBRARY size_t strlen(const char *text) {
  size_t length = 0;
  while (text[length]) length++;
  return length;
}

#endif
