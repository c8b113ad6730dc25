// What a kernel that is built without the C library is linked with: the functions that it may declare for itself, and
// those that clang emits calls to. `npm run generate:examples` compiles it.
#define SPV_LIBRARY __attribute__((weak, visibility("hidden")))

#include "math.h"
#include "runtime/half.h"
#include "stdlib.h"
#include "string.h"

// The compiler's name for multiplying 128-bit integers, which also checks 64-bit products for overflow.
SPV_LIBRARY unsigned __int128 __multi3(unsigned __int128 a, unsigned __int128 b) {
  uint64_t a0 = (uint32_t)a, a1 = (uint64_t)a >> 32, b0 = (uint32_t)b, b1 = (uint64_t)b >> 32;
  uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
  uint64_t carry = (a0 * b1 + (uint32_t)middle) >> 32;
  uint64_t high = a1 * b1 + (middle >> 32) + carry;
  high += (uint64_t)(a >> 64) * (uint64_t)b + (uint64_t)a * (uint64_t)(b >> 64);
  return (unsigned __int128)high << 64 | (uint64_t)a * (uint64_t)b;
}
