#version 450
// Runs once for each element. Change the formula, and run it again.
layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Input { float inputs[]; };
layout(binding = 1) writeonly buffer Output { float outputs[]; };
layout(push_constant) uniform Settings { float gain; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  if (i >= inputs.length()) return;
  float x = inputs[i];
  outputs[i] = gain * x * x;
}
