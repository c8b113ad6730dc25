#version 450
layout(local_size_x = GROUP_X, local_size_y = GROUP_Y) in;
layout(binding = 0) restrict writeonly buffer Brightness { float brightness[]; };
layout(push_constant) uniform Arguments { int steps; };

float scene(vec3 p) {
  float ball = length(vec3(fract(p.x) - 0.5, p.y + 0.6, p.z - 1.0)) - 0.4;
  float ring = length(vec2(length(p.xy) - 0.7, p.z)) - 0.2;
  return min(min(p.y + 1.0, ball), ring);
}

float trace(vec3 from, vec3 way) {
  float t = 0.02;
  for (int count = 0; count < steps; count++) {
    float gap = scene(from + way * t);
    t += gap;
    if (gap < 0.001 || t > 10.0) break;
  }
  return t;
}

void main() {
  const vec3 eye = vec3(0.3, 0.2, -3.0), sun = vec3(0.48, 0.8, -0.36);
  uvec2 pixel = gl_GlobalInvocationID.xy;
  vec3 way = normalize(vec3(pixel.x * (1.0 / SIZE) - 0.5, 0.4 - pixel.y * (1.0 / SIZE), 1.0));
  float t = trace(eye, way), light = 0.0;
  if (t <= 10.0) {
    vec3 p = eye + way * t;
    vec3 normal = normalize(
      vec3(scene(vec3(p.x + 0.01, p.yz)), scene(vec3(p.x, p.y + 0.01, p.z)), scene(vec3(p.xy, p.z + 0.01))) - scene(p));
    light = 0.1 + (trace(p, sun) > 10.0 ? max(dot(normal, sun), 0.0) : 0.0);
  }
  brightness[pixel.y * SIZE + pixel.x] = light;
}
