#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Text { uint text[]; };
layout(binding = 1) restrict readonly buffer Pattern { uint pattern[]; };
layout(binding = 2) restrict writeonly buffer Found { uint found[]; };
layout(push_constant) uniform Arguments { uint textLength; uint patternLength; uint foundLength; uint stretch; };

void main() {
  uint first = gl_GlobalInvocationID.x * stretch, result = ~0u;
  for (uint place = first; place < first + stretch; place++) {
    uint offset = 0, symbol = 1;
    for (; offset < patternLength; offset++) {
      symbol = text[place + offset];
      uint wanted = pattern[offset];
      if (symbol == 0 || symbol != wanted) break;
    }
    if (symbol == 0 || offset == patternLength) {
      result = symbol == 0 ? ~1u : place;
      break;
    }
  }
  found[gl_GlobalInvocationID.x] = result;
}
