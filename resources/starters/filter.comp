#version 450
// Blurs a picture: each pixel becomes the mean of the square around it.
// Drop a picture of your own on the window, and the sizes follow it.
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, rgba8) uniform readonly image2D source;
layout(binding = 1, rgba8) uniform writeonly image2D result;
layout(push_constant) uniform Settings { int radius; };

void main() {
  ivec2 pixel = ivec2(gl_GlobalInvocationID.xy), size = imageSize(source);
  if (any(greaterThanEqual(pixel, size))) return;

  vec3 sum = vec3(0);
  for (int dy = -radius; dy <= radius; dy++) {
    for (int dx = -radius; dx <= radius; dx++) {
      ivec2 near = clamp(pixel + ivec2(dx, dy), ivec2(0), size - 1);
      sum += imageLoad(source, near).rgb;
    }
  }
  int side = 2 * radius + 1;
  imageStore(result, pixel, vec4(sum / (side * side), 1));
}
