#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer From { float from[]; };
layout(binding = 1) restrict writeonly buffer To { float to[]; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  to[i] = from[i];
}
