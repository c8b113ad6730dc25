// Patterns that are easy to miscount. A comment at the end of a line is the name that a test finds it by.
#include <scoria.h>
#include <stdatomic.h>

typedef struct { float x, y, z, w; } Quad;

__attribute__((noinline)) static float fetch(const float *in, unsigned i) {
  return in[i];  // called
}

void widths(const void *in, float *out) {
  unsigned i = spv_id();
  float sum = ((const uint8_t *)in)[i];  // bytes
  sum += ((const uint16_t *)in)[2 * i];  // every other half
  sum += ((const int64_t *)in)[i] >> 40;  // longs
  Quad whole = ((const Quad *)in)[i];  // struct
  struct Wide { Quad halves[2]; } wide = ((const struct Wide *)in)[i];  // wide struct
  sum += wide.halves[1].y;
  sum += ((const Quad *)in)[i].y;  // field
  sum += ((const float *)in)[i + 1];  // shifted
  sum += ((const float *)in)[7];  // broadcast
  sum += ((const float *)in)[i] + ((const float *)in)[8 * i];  // two
  out[i] = sum + whole.x + whole.w;
}

#define SUM(q) (q.x + q.y + q.z + q.w)
void macro(const Quad *in, float *out) {
  out[spv_id()] = SUM(in[spv_id()]);  // macro
}

void banks(const float *in, float *out) {
  SPV_SHARED float words[2048];
  SPV_SHARED int64_t longs[64];
  SPV_SHARED uint8_t bytes[64];
  SPV_SHARED atomic_uint counts[128];
  unsigned t = spv_local_index();
  words[32 * t] = in[t];  // one bank
  longs[t] = t;  // shared longs
  bytes[t] = t;  // shared bytes
  atomic_fetch_add(&counts[2 * t], 1);  // atomic
  spv_barrier();
  out[spv_id()] = words[0] + words[t / 2];  // shared broadcast
}

void flow(const float *in, float *out) {
  unsigned i = spv_id();
  float sum = 0;
  for (unsigned k = 0; k < 4; k++) {  // fixed loop
    if (i % 2 == k % 2) continue;  // skip
    sum += in[64 * k + i];  // skipped turns
  }
  for (unsigned k = 0; k < i % 4; k++)  // ragged loop
    sum += in[k];
  sum += in[i];  // rejoined
  if (i % 2) sum += fetch(in, i);
  else sum -= fetch(in, i + 65);
  if (i < 4096 && i % 2)  // both
    sum *= 2;
  sum += i % 3 ? sum : i;  // choice
  switch (i / 32 % 3) {  // by warp
    case 0: out[i] = sum; break;
    case 1: out[i + 64] = sum; break;
  }
}

void arms(const float *in, float *out) {
  unsigned i = spv_id();
  float x = in[i];
  if (i & 1) {  // odd lanes
    for (int k = 0; k < 20; k++) x = x * x + 1;
  } else {
    for (int k = 0; k < 20; k++) x = x / 3 - 2;
  }
  if (i & 32) {  // odd warps
    for (int k = 0; k < 20; k++) x = x * x + 1;
  }
  out[i] = x;
}

void number(unsigned *order) { order[spv_id()] = spv_id() * 8; }

void gather(const unsigned *order, const float *in, float *out) {
  out[spv_id()] = in[order[spv_id()]];  // gathered
}

void lengthy(const float *in, float *out, unsigned turns) {
  float sum = 0;
  for (unsigned k = 0; k < turns; k++)
    sum += in[(k % 64) * 64 + spv_id()];  // long loop
  out[2 * spv_id()] = sum;  // after it
}
