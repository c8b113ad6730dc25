import { id, Pointer } from "scoria";

// For each query, the place of the first key that is no less than it.
export function bisect(length: u32, keys: Pointer<u32>, queries: Pointer<u32>, places: Pointer<u32>): void {
  const query = queries[id()];
  let low: u32 = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (keys[middle] < query) low = middle + 1;
    else high = middle;
  }
  places[id()] = low;
}
