#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Taps { float taps[]; };
layout(binding = 1) restrict readonly buffer Signal { float signal[]; };
layout(binding = 2) restrict writeonly buffer Filtered { float filtered[]; };
layout(push_constant) uniform Arguments { int count; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  float sum = 0.0;
  for (int tap = 0; tap < count; tap++) sum += taps[tap] * signal[i + tap];
  filtered[i] = sum;
}
