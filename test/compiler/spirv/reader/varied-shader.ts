/** Uses most of what glslang emits for compute shaders. */
export const VARIED_SHADER = `
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
#extension GL_EXT_control_flow_attributes : require
layout(local_size_x_id = 3, local_size_y = 2) in;
layout(constant_id = 7) const int COPIES = 2;
layout(constant_id = 8) const float GAIN = 0.1;

struct Particle { vec3 position; int kind; };
layout(set = 0, binding = 0) readonly buffer Source { float source[]; };
layout(set = 0, binding = 1) buffer Target { uint count; Particle particles[]; } target;
layout(set = 1, binding = 0) uniform Settings { mat3 turn; vec2 shift; };
layout(set = 0, binding = 2) buffer Words { uint words[]; };
layout(set = 0, binding = 2) buffer Doubles { double doubles[]; };
layout(set = 0, binding = 3) buffer Unused { int unused[]; };
layout(set = 0, binding = 4) buffer Sink { float16_t sink[]; };
layout(push_constant) uniform Push { float scale; ivec2 corner; layout(row_major) mat2 basis; uint64_t seed; };

shared float tile[gl_WorkGroupSize.x * COPIES + 1];

float staged(uint index) {
  tile[gl_LocalInvocationIndex] = source[index] * GAIN;
  barrier();
  return subgroupAdd(tile[0]);
}

void main() {
  uint id = gl_GlobalInvocationID.x;
  float sum = staged(id) * scale;
  [[unroll]] for (int step = -3; step < corner.y; step++) {
    switch (step) {
      case -2: sum = fma(sum, 1e-40, -0.0); break;
      case 5: sum = min(sin(sum), uintBitsToFloat(words[id]) + 1.0 / 0.0); break;
      default: continue;
    }
  }
  target.particles[atomicAdd(target.count, 1)].position = turn * vec3(basis * shift, sum);
  doubles[id] = 0.1lf * double(seed + 0xfedcba9876543210ul) + double(int64_t(id) * -5000000000l);
  sink[id] = float16_t(sum) * 1.5hf;
}
`;
