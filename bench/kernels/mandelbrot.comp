#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict writeonly buffer Counts { uint counts[]; };

void main() {
  uint id = gl_GlobalInvocationID.x;
  float cx = float(id & 255u) * 0.01171875 - 2.0, cy = float(id >> 8) * 0.01171875 - 1.5;
  float x = 0.0, y = 0.0;
  uint count = 0;
  for (; count < 256u; count++) {
    float xx = x * x, yy = y * y;
    if (xx + yy > 4.0) break;
    y = 2.0 * x * y + cy;
    x = xx - yy + cx;
  }
  counts[id] = count;
}
