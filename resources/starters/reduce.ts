// Sums an array. Each workgroup writes one sum, so the experiment runs this
// twice: on the input, and then with a single workgroup on those sums.
import { barrier, groupId, id, localIndex, Pointer, threads } from "scoria";

const GROUP: u32 = 64;

export function reduce(
  input: Pointer<f32>,
  sums: Pointer<f32>,
  count: u32,
  partial: Pointer<f32>, // Workgroup memory.
): void {
  const lane = localIndex();

  // Each invocation adds up its share of the input.
  let sum: f32 = 0;
  for (let i = id(); i < count; i += threads.x()) sum += input[i];
  partial[lane] = sum;

  // Then half of them add in the other half's sums, until one is left.
  for (let half = GROUP / 2; half > 0; half /= 2) {
    barrier();
    if (lane < half) partial[lane] += partial[lane + half];
  }
  if (lane == 0) sums[groupId.x()] = partial[0];
}
