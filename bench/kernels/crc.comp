#version 450
#extension GL_EXT_control_flow_attributes : require
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Words { uint words[]; };
layout(binding = 1) restrict writeonly buffer Checksums { uint checksums[]; };
layout(push_constant) uniform Arguments { uint count; };

// Filled once: glslang copies a `const` array at each place where it is indexed.
uint table[16] = uint[](
  0x00000000, 0x1db71064, 0x3b6e20c8, 0x26d930ac, 0x76dc4190, 0x6b6b51f4, 0x4db26158, 0x5005713c,
  0xedb88320, 0xf00f9344, 0xd6d6a3e8, 0xcb61b38c, 0x9b64c2b0, 0x86d3d2d4, 0xa00ae278, 0xbdbdf21c);

void main() {
  uint id = gl_GlobalInvocationID.x, crc = ~0u;
  for (uint index = 0; index < count; index++) {
    crc ^= words[id * count + index];
    [[unroll]] for (int nibble = 0; nibble < 8; nibble++) crc = table[crc & 15] ^ crc >> 4;
  }
  checksums[id] = ~crc;
}
