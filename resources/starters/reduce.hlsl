// Sums an array. Each workgroup writes one sum, so the experiment runs this
// twice: on the input, and then with a single workgroup on those sums.
#define GROUP 64
[[vk::binding(0)]] StructuredBuffer<float> input;
[[vk::binding(1)]] RWStructuredBuffer<float> sums;
groupshared float partial[GROUP];

[numthreads(GROUP, 1, 1)]
void main(uint3 group : SV_GroupID, uint lane : SV_GroupIndex) {
  uint count, groups, stride;
  input.GetDimensions(count, stride);
  sums.GetDimensions(groups, stride);

  // Each invocation adds up its share of the input.
  float sum = 0;
  for (uint i = group.x * GROUP + lane; i < count; i += groups * GROUP)
    sum += input[i];
  partial[lane] = sum;

  // Then half of them add in the other half's sums, until one is left.
  for (uint reach = GROUP / 2; reach > 0; reach /= 2) {
    GroupMemoryBarrierWithGroupSync();
    if (lane < reach) partial[lane] += partial[lane + reach];
  }
  if (lane == 0) sums[group.x] = partial[0];
}
