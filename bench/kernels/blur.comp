#version 450
#extension GL_EXT_control_flow_attributes : require
layout(local_size_x = GROUP_X, local_size_y = GROUP_Y) in;
layout(binding = 0) restrict readonly buffer From { float from[]; };
layout(binding = 1) restrict writeonly buffer To { float to[]; };
layout(push_constant) uniform Arguments { int width; int height; };

const float WEIGHTS[5] = float[](0.0625, 0.25, 0.375, 0.25, 0.0625);

void main() {
  int x = int(gl_GlobalInvocationID.x), y = int(gl_GlobalInvocationID.y);
  if (x >= width || y >= height) return;
  float sum = 0.0;
  [[unroll]] for (int dy = -2; dy <= 2; dy++) {
    [[unroll]] for (int dx = -2; dx <= 2; dx++) {
      int row = clamp(y + dy, 0, height - 1), column = clamp(x + dx, 0, width - 1);
      sum += WEIGHTS[dy + 2] * WEIGHTS[dx + 2] * from[row * width + column];
    }
  }
  to[y * width + x] = sum;
}
