#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Values { uint values[]; };
layout(binding = 1) restrict buffer Counts { uint counts[]; };
layout(push_constant) uniform Arguments { uint count; };
shared uint own[GROUP_X];

void main() {
  uint lane = gl_LocalInvocationID.x, stride = gl_NumWorkGroups.x * GROUP_X;
  own[lane] = 0;
  barrier();
  for (uint index = gl_GlobalInvocationID.x; index < count; index += stride) atomicAdd(own[values[index] >> 25], 1);
  barrier();
  atomicAdd(counts[lane], own[lane]);
}
