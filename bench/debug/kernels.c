#include <scoria.h>

// Each invocation blends its neighbours through workgroup memory, so a replay has to run the whole workgroup.
void smooth(const float *in, float *out) {
  SPV_SHARED float tile[256];
  uint32_t lane = spv_local_index();
  float value = in[spv_id()];
  for (uint32_t round = 0; round < 8; round++) {
    tile[lane] = value;
    spv_barrier();
    value = (value + tile[(lane + 1) % 256]) / 2;
    spv_barrier();
  }
  out[spv_id()] = value;
}

// Even when it is optimised, a turn of this loop takes over ten instructions.
void churn(uint32_t *out, uint32_t turns) {
  uint32_t state = 1;
  for (uint32_t turn = 0; turn < turns; turn++) {
    state ^= state << 13;
    state ^= state >> 17;
    out[state % 1024] += turn;
  }
}
