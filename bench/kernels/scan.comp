#version 450
#extension GL_EXT_control_flow_attributes : require
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Values { uint values[]; };
layout(binding = 1) restrict writeonly buffer Sums { uint sums[]; };
shared uint halves[2][GROUP];

void main() {
  uint lane = gl_LocalInvocationID.x, sum = values[gl_GlobalInvocationID.x];
  [[unroll]] for (int level = 0; level < LEVELS; level++) {
    uint reach = 1u << level;
    halves[level & 1][lane] = sum;
    barrier();
    if (lane >= reach) sum += halves[level & 1][lane - reach];
  }
  sums[gl_GlobalInvocationID.x] = sum;
}
