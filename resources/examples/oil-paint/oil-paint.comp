#version 450
// Kuwahara's filter. Each pixel takes the colour of the calmest of the four squares that meet at it, so grain is
// smoothed away and edges stay sharp.
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform sampler2D photo;
layout(binding = 1, rgba8) uniform writeonly image2D painting;
layout(push_constant) uniform Brush { int radius; };

void main() {
  ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(pixel, imageSize(painting)))) return;
  vec2 texel = 1.0 / vec2(imageSize(painting));
  float count = float((radius + 1) * (radius + 1));

  vec4 blend = vec4(0.0);
  for (int square = 0; square < 4; square++) {
    ivec2 direction = 2 * ivec2(square & 1, square >> 1) - 1;
    vec3 sum = vec3(0.0);
    vec3 squares = vec3(0.0);
    for (int y = 0; y <= radius; y++) {
      for (int x = 0; x <= radius; x++) {
        // The sampler mirrors the picture at its edges, so nothing here needs a bounds check.
        vec3 colour = textureLod(photo, (vec2(pixel + direction * ivec2(x, y)) + 0.5) * texel, 0.0).rgb;
        sum += colour;
        squares += colour * colour;
      }
    }
    vec3 mean = sum / count;
    float variance = dot(squares / count - mean * mean, vec3(1.0));
    // A steep weight, unlike picking the least, does not flip on a rounding error.
    blend += vec4(mean, 1.0) * pow(max(variance, 0.0) + 0.002, -6.0);
  }
  imageStore(painting, pixel, blend / blend.a);
}
