// Counts the means of groups of random bytes. The larger the group, the closer
// the counts come to a bell.
import { barrier, groupSize, id, localIndex, Pointer, threads } from "scoria";

const BINS: u32 = 256;

export function histogram(
  bytes: Pointer<u8>,
  length: u32,
  group: u32,
  counts: Pointer<u32>,
  own: Pointer<u32>,
): void {
  // A workgroup counts in its own memory first, where an atomic addition is
  // cheap.
  for (
    let start = id() * group;
    start + group <= length;
    start += threads.x() * group
  ) {
    let sum: u32 = 0;
    for (let offset: u32 = 0; offset < group; offset++)
      sum += bytes[start + offset];
    own.atomicAdd(sum / group, 1);
  }
  barrier();
  for (let bin = localIndex(); bin < BINS; bin += groupSize.x())
    counts.atomicAdd(bin, own[bin]);
}
