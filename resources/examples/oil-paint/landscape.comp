#version 450
// Draws a grainy landscape, so that the filter has something to work on.
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, rgba8) uniform writeonly image2D photo;

// From 0 to 1, and the same on every device.
float random(ivec2 cell) {
  uint bits = uint(cell.x) * 0x9e3779b1u ^ uint(cell.y) * 0x85ebca77u;
  bits = (bits ^ bits >> 15) * 0x2c1b3c6du;
  bits = (bits ^ bits >> 12) * 0x297a2d39u;
  return float(bits >> 24) / 255.0;
}

// The row at which a range of hills begins.
int skyline(int x, int range) {
  int row = 70 + 44 * range;
  for (int width = 128; width >= 8; width /= 2) {
    int left = int(random(ivec2(x / width, range + width)) * 255.0 + 0.5);
    int right = int(random(ivec2(x / width + 1, range + width)) * 255.0 + 0.5);
    row += (left * width + (right - left) * (x % width)) / 640;
  }
  return row;
}

void main() {
  ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
  ivec2 toSun = pixel - ivec2(330, 76);
  vec3 colour = mix(vec3(0.35, 0.2, 0.4), vec3(1.0, 0.6, 0.3), min(float(pixel.y) / 130.0, 1.0));
  if (toSun.x * toSun.x + toSun.y * toSun.y < 1200) colour = vec3(1.0, 0.92, 0.7);
  for (int range = 0; range < 5; range++) {
    if (pixel.y > skyline(pixel.x, range))
      colour = mix(vec3(0.72, 0.34, 0.32), vec3(0.1, 0.11, 0.2), float(range) / 4.0);
  }
  float grain = 0.2 * (random(pixel) - 0.5) + 0.14 * (random(pixel / ivec2(13, 5) + 999) - 0.5);
  imageStore(photo, pixel, vec4(colour + grain, 1.0));
}
