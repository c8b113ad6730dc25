#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Starts { uint starts[]; };
layout(binding = 1) restrict writeonly buffer Counts { uint counts[]; };

void main() {
  uint n = starts[gl_GlobalInvocationID.x], steps = 0;
  for (; n > 1; steps++) n = mix(n >> 1, 3 * n + 1, (n & 1) != 0);
  counts[gl_GlobalInvocationID.x] = steps;
}
