// Blurs a picture: each pixel becomes the mean of the square around it.
// Drop a picture of your own on the window, and the sizes follow it.
[[vk::binding(0)]] Texture2D<float4> input;
[[vk::binding(1)]] RWTexture2D<float4> output;
[[vk::push_constant]] cbuffer Settings { int radius; };

[numthreads(8, 8, 1)]
void main(uint3 id : SV_DispatchThreadID) {
  uint2 size;
  input.GetDimensions(size.x, size.y);
  if (any(id.xy >= size)) return;

  float3 sum = 0;
  for (int dy = -radius; dy <= radius; dy++) {
    for (int dx = -radius; dx <= radius; dx++) {
      int2 near = clamp(int2(id.xy) + int2(dx, dy), 0, int2(size) - 1);
      sum += input[near].rgb;
    }
  }
  int side = 2 * radius + 1;
  output[id.xy] = float4(sum / (side * side), 1);
}
