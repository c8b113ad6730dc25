#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Matrix { float matrix[]; };
layout(binding = 1) restrict readonly buffer X { float x[]; };
layout(binding = 2) restrict writeonly buffer Y { float y[]; };
layout(push_constant) uniform Arguments { uint matrixLength; uint columns; uint rows; };

void main() {
  uint row = gl_GlobalInvocationID.x, first = row * columns;
  float sum = 0.0;
  for (uint column = 0; column < columns; column++) sum += matrix[first + column] * x[column];
  y[row] = sum;
}
