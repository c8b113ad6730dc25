// What the kernels here share. See ../corpus.test.ts for their buffers.
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "scoria.h"

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;

#define KERNEL(name) __attribute__((export_name(#name))) void kernel_##name(const u32 *in, u32 *out, u32 *shared)
#define HELPER __attribute__((noinline)) static
#define GROUP 32
// This invocation's 16 words of each buffer.
#define IN (in + 16 * spv_id())
#define OUT (out + 16 * spv_id())

static inline u32 bits_of(float value) {
  u32 bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

// From -1 to 1.
static inline float unit(u32 random) { return (int32_t)random / 2147483648.0f; }
