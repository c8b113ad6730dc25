// Runs once for each element. Change the formula, and run it again.
[[vk::binding(0)]] StructuredBuffer<float> input;
[[vk::binding(1)]] RWStructuredBuffer<float> output;
[[vk::push_constant]] cbuffer Settings { float gain; };

[numthreads(64, 1, 1)]
void main(uint3 id : SV_DispatchThreadID) {
  uint count, stride;
  input.GetDimensions(count, stride);
  if (id.x >= count) return;
  float x = input[id.x];
  output[id.x] = gain * x * x;
}
