#version 450
layout(local_size_x = GROUP_X, local_size_y = GROUP_Y) in;
layout(binding = 0) restrict readonly buffer From { float from[]; };
layout(binding = 1) restrict writeonly buffer To { float to[]; };
layout(push_constant) uniform Arguments { float rate; };

void main() {
  uint x = gl_GlobalInvocationID.x, y = gl_GlobalInvocationID.y, i = y * SIZE + x;
  float left = from[i - uint(x > 0)], right = from[i + uint(x < SIZE - 1)];
  float above = from[y > 0 ? i - SIZE : i], below = from[y < SIZE - 1 ? i + SIZE : i];
  float centre = from[i];
  to[i] = centre + rate * (left + right + above + below - 4.0 * centre);
}
