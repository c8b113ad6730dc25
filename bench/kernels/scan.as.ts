import { barrier, id, localId, Pointer } from "scoria";

const GROUP: u32 = 128;

// Each workgroup's running sums, by Hillis and Steele's method, in two halves that take turns.
export function scan(values: Pointer<u32>, sums: Pointer<u32>, halves: Pointer<u32>): void {
  const lane = localId.x();
  let sum = values[id()];
  let half: u32 = 0;
  for (let distance: u32 = 1; distance < GROUP; distance <<= 1) {
    halves[half + lane] = sum;
    barrier();
    if (lane >= distance) sum += halves[half + lane - distance];
    half ^= GROUP;
  }
  sums[id()] = sum;
}
