#version 450
// Sums an array. Each workgroup writes one sum, so the experiment runs this
// twice: on the input, and then with a single workgroup on those sums.
const uint GROUP = 64;
layout(local_size_x = GROUP) in;
layout(binding = 0) readonly buffer Input { float inputs[]; };
layout(binding = 1) writeonly buffer Sums { float sums[]; };
shared float partial[GROUP];

void main() {
  uint lane = gl_LocalInvocationIndex, threads = gl_NumWorkGroups.x * GROUP;

  // Each invocation adds up its share of the input.
  float sum = 0;
  for (uint i = gl_GlobalInvocationID.x; i < inputs.length(); i += threads)
    sum += inputs[i];
  partial[lane] = sum;

  // Then half of them add in the other half's sums, until one is left.
  for (uint reach = GROUP / 2; reach > 0; reach /= 2) {
    barrier();
    if (lane < reach) partial[lane] += partial[lane + reach];
  }
  if (lane == 0) sums[gl_WorkGroupID.x] = partial[0];
}
