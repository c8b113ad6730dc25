// The classic transposes and reductions. A comment at the end of a line is the name that a test finds it by.
#include <scoria.h>

void naive(const float *in, float *out, int n) {
  int x = spv_global_id_x(), y = spv_global_id_y();
  out[x * n + y] = in[y * n + x];  // naive
}

void tiled(const float *in, float *out, int n) {
  SPV_SHARED float tile[32][32 + PAD];
  int x = spv_local_id_x(), left = spv_group_id_x() * 32, top = spv_group_id_y() * 32;
  for (int y = spv_local_id_y(); y < 32; y += 8)
    tile[y][x] = in[(top + y) * n + left + x];  // fill
  spv_barrier();
  for (int y = spv_local_id_y(); y < 32; y += 8)
    out[(left + y) * n + top + x] = tile[x][y];  // drain
}

void reduce(const float *in, float *out) {
  SPV_SHARED float part[256];
  unsigned t = spv_local_index();
  part[t] = in[spv_id()];
  spv_barrier();
  for (unsigned s = 1, half = 128; half > 0; s *= 2, half /= 2) {
#if WAY == 0
    if (t % (2 * s) == 0)  // modulo test
      part[t] += part[t + s];  // modulo sum
#elif WAY == 1
    unsigned i = 2 * s * t;
    if (i < 256)  // strided test
      part[i] += part[i + s];  // strided sum
#else
    if (t < half)  // sequential test
      part[t] += part[t + half];  // sequential sum
#endif
    spv_barrier();
  }
  if (t == 0) out[spv_group_id_x()] = part[0];
}
