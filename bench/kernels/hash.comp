#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Keys { uint keys[]; };
layout(binding = 1) restrict writeonly buffer Out { uint result[]; };
layout(push_constant) uniform Arguments { uint rounds; uint buckets; };

uint rotate(uint word, uint bits) { return word << bits | word >> (32u - bits); }

void main() {
  uint i = gl_GlobalInvocationID.x, key = keys[i], state = i;
  for (uint round = 0; round < rounds; round++) {
    key = rotate(key * 0xcc9e2d51u, 15u) * 0x1b873593u;
    state = rotate(state ^ key, 13u) * 5u + 0xe6546b64u;
  }
  result[i] = (state ^ state >> 16) % buckets;
}
