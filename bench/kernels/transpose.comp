#version 450
layout(local_size_x = GROUP_X, local_size_y = GROUP_Y) in;
layout(binding = 0) restrict readonly buffer From { float from[]; };
layout(binding = 1) restrict writeonly buffer To { float to[]; };
layout(push_constant) uniform Arguments { uint width; uint height; };

void main() {
  uint x = gl_GlobalInvocationID.x, y = gl_GlobalInvocationID.y;
  if (x < width && y < height) to[x * height + y] = from[y * width + x];
}
