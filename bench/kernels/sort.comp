#version 450
#extension GL_EXT_control_flow_attributes : require
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Keys { uint keys[]; };
layout(binding = 1) restrict writeonly buffer Sorted { uint sorted[]; };

void main() {
  uint first = gl_GlobalInvocationID.x * RUN, run[RUN];
  [[unroll]] for (int i = 0; i < RUN; i++) run[i] = keys[first + i];
  bool moved = true;
  for (int end = RUN - 1; end > 0 && moved; end--) {
    moved = false;
    for (int i = 0; i < end; i++) {
      uint left = run[i], right = run[i + 1];
      if (left > right) {
        run[i] = right;
        run[i + 1] = left;
        moved = true;
      }
    }
  }
  [[unroll]] for (int i = 0; i < RUN; i++) sorted[first + i] = run[i];
}
