#version 450
layout(local_size_x = GROUP_X, local_size_y = GROUP_Y) in;
layout(binding = 0) restrict readonly buffer Cells { uint cells[]; };
layout(binding = 1) restrict writeonly buffer Next { uint next[]; };
layout(push_constant) uniform Arguments { uint width; uint height; };

void main() {
  uint x = gl_GlobalInvocationID.x, y = gl_GlobalInvocationID.y;
  uint left = (x + width - 1) % width, right = (x + 1) % width;
  uint above = (y + height - 1) % height * width, below = (y + 1) % height * width, row = y * width;
  uint around = cells[row + left] + cells[row + right];
  around += cells[above + left] + cells[above + x] + cells[above + right];
  around += cells[below + left] + cells[below + x] + cells[below + right];
  uint alive = cells[row + x];
  next[row + x] = uint(around == 3 || (around == 2 && alive == 1));
}
