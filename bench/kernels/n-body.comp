#version 450
layout(local_size_x = GROUP_X) in;
layout(binding = 0) restrict readonly buffer Bodies { vec4 bodies[]; };
layout(binding = 1) restrict writeonly buffer Pulls { vec4 pulls[]; };
layout(push_constant) uniform Arguments { uint bodyCount; uint pullCount; };

void main() {
  vec3 own = bodies[gl_GlobalInvocationID.x].xyz, sum = vec3(0.0);
  for (uint index = 0; index < bodyCount; index++) {
    vec4 other = bodies[index];
    vec3 offset = other.xyz - own;
    float closeness = inversesqrt(dot(offset, offset) + 0.01);
    sum += offset * (other.w * closeness * closeness * closeness);
  }
  pulls[gl_GlobalInvocationID.x] = vec4(sum, 0.0);
}
