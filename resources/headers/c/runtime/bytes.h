// The C library scans text a word at a time, and so reads past its end. In a buffer that would trap.
SPV_LIBRARY size_t strlen(const char *text) {
  size_t length = 0;
  while (text[length]) length++;
  return length;
}

SPV_LIBRARY void *memchr(const void *bytes, int wanted, size_t size) {
  for (const unsigned char *at = bytes; size > 0; at++, size--)
    if (*at == (unsigned char)wanted) return (void *)at;
  return NULL;
}

SPV_LIBRARY void *memccpy(void *to, const void *from, int last, size_t size) {
  for (size_t i = 0; i < size; i++)
    if ((((char *)to)[i] = ((const char *)from)[i]) == (char)last) return (char *)to + i + 1;
  return NULL;
}

SPV_LIBRARY size_t strlcpy(char *to, const char *from, size_t size) {
  size_t length = strlen(from), copied = length < size ? length : size - 1;
  if (size > 0) ((char *)__builtin_memcpy(to, from, copied))[copied] = 0;
  return length;
}

// strchr, strcpy and strncpy are built on these three.
SPV_LIBRARY char *__strchrnul(const char *text, int wanted) {
  while (*text && *text != (char)wanted) text++;
  return (char *)text;
}

SPV_LIBRARY char *__stpcpy(char *to, const char *from) {
  while ((*to = *from++)) to++;
  return to;
}

SPV_LIBRARY char *__stpncpy(char *to, const char *from, size_t size) {
  for (; size > 0 && *from; size--) *to++ = *from++;
  return __builtin_memset(to, 0, size);
}

SPV_LIBRARY char *strchrnul(const char *text, int wanted) { return __strchrnul(text, wanted); }
SPV_LIBRARY char *stpcpy(char *to, const char *from) { return __stpcpy(to, from); }
SPV_LIBRARY char *stpncpy(char *to, const char *from, size_t size) { return __stpncpy(to, from, size); }

// Each of these is one WebAssembly instruction, where the library has long unrolled loops.
SPV_LIBRARY void *memcpy(void *to, const void *from, size_t size) { return __builtin_memcpy(to, from, size); }
SPV_LIBRARY void *memmove(void *to, const void *from, size_t size) { return __builtin_memmove(to, from, size); }
SPV_LIBRARY void *memset(void *to, int byte, size_t size) { return __builtin_memset(to, byte, size); }
