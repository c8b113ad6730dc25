#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Points { vec2 points[]; };
layout(binding = 1) restrict readonly buffer Centres { vec2 centres[]; };
layout(binding = 2) restrict writeonly buffer Nearest { uint nearest[]; };
layout(push_constant) uniform Arguments { uint pointCount; uint centreCount; uint nearestCount; };

void main() {
  vec2 point = points[gl_GlobalInvocationID.x];
  uint best = 0;
  float least = 3.4028234e38;
  for (uint index = 0; index < centreCount; index++) {
    vec2 offset = centres[index] - point;
    float squared = dot(offset, offset);
    if (squared < least) {
      best = index;
      least = squared;
    }
  }
  nearest[gl_GlobalInvocationID.x] = best;
}
