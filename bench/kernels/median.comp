#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Signal { float signal[]; };
layout(binding = 1) restrict writeonly buffer Medians { float medians[]; };
layout(push_constant) uniform Arguments { int width; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  float sorted[15];
  for (int count = 0; count < width; count++) {
    float value = signal[i + count];
    int place = count;
    for (; place > 0; place--) {
      float before = sorted[place - 1];
      if (before <= value) break;
      sorted[place] = before;
    }
    sorted[place] = value;
  }
  medians[i] = sorted[width >> 1];
}
