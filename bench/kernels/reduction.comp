#version 450
#extension GL_EXT_control_flow_attributes : require
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Values { float values[]; };
layout(binding = 1) restrict writeonly buffer Sums { float sums[]; };
shared float partial[GROUP];

void main() {
  uint lane = gl_LocalInvocationID.x, group = gl_WorkGroupID.x, own = group * 4 * GROUP + lane;
  partial[lane] = values[own] + values[own + GROUP] + values[own + 2 * GROUP] + values[own + 3 * GROUP];
  // Counted by ones, which is the form that spirv-opt unrolls.
  [[unroll]] for (int level = 1; level <= LEVELS; level++) {
    uint width = GROUP >> level;
    barrier();
    if (lane < width) partial[lane] += partial[lane + width];
  }
  if (lane == 0) sums[group] = partial[0];
}
