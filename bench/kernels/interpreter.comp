#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Program { uint program[]; };
layout(binding = 1) restrict writeonly buffer Results { uint results[]; };
layout(push_constant) uniform Arguments { uint count; };

void main() {
  uint a = gl_GlobalInvocationID.x, b = 1;
  for (uint counter = 0; counter < count; counter++) {
    uint instruction = program[counter], operand = instruction >> 3;
    switch (instruction & 7) {
      case 0: a += operand; break;
      case 1: a *= operand | 1; break;
      case 2: a ^= a >> 13; break;
      case 3: b += a; break;
      case 4: a -= b; break;
      case 5: b = mix(b ^ operand, a, a < b); break;
      case 6: counter += a >> 31; break;
      default: counter = (a & 0xff00) == 0 ? count : counter;
    }
  }
  results[gl_GlobalInvocationID.x] = a ^ b;
}
