#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Keys { uint keys[]; };
layout(binding = 1) restrict readonly buffer Queries { uint queries[]; };
layout(binding = 2) restrict writeonly buffer Places { uint places[]; };
layout(push_constant) uniform Arguments { uint count; };

void main() {
  uint query = queries[gl_GlobalInvocationID.x], low = 0, high = count;
  while (low < high) {
    uint middle = (low + high) >> 1;
    if (keys[middle] < query) low = middle + 1;
    else high = middle;
  }
  places[gl_GlobalInvocationID.x] = low;
}
