import { barrier, id, localId, Pointer, threads } from "scoria";

// A workgroup has an invocation for each bin. Its memory starts as zeros.
export function histogram(length: u32, values: Pointer<u32>, counts: Pointer<u32>, own: Pointer<u32>): void {
  for (let index = id(); index < length; index += threads.x()) own.atomicAdd(values[index] >> 25, 1);
  barrier();
  counts.atomicAdd(localId.x(), own[localId.x()]);
}
