#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Colours { uint colours[]; };
layout(binding = 1) restrict writeonly buffer Greys { uint greys[]; };

uint grey(uint red, uint green, uint blue) { return (77 * (red & 255) + 150 * (green & 255) + 29 * (blue & 255)) >> 8; }

void main() {
  uint i = gl_GlobalInvocationID.x, a = colours[3 * i], b = colours[3 * i + 1], c = colours[3 * i + 2];
  greys[i] = grey(a, a >> 8, a >> 16) | grey(a >> 24, b, b >> 8) << 8
    | grey(b >> 16, b >> 24, c) << 16 | grey(c >> 8, c >> 16, c >> 24) << 24;
}
