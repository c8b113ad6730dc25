import { alignUp } from "../../common/align-up.ts";

export interface Range {
  readonly offset: number;
  readonly size: number;
}

/** Shares out the offsets of one block. */
export interface RangeAllocator {
  /** A ticket for the range, or `undefined` if there is no room. */
  allocate(size: number, alignment: number): number | undefined;
  offsetOf(ticket: number): number;
  free(ticket: number): void;
}

/** Widens `range` to multiples of `nonCoherentAtomSize`, as a flush requires, but not past the block's end. */
export function coverWithAtoms({ offset, size }: Range, atom: number, blockSize: number): Range {
  const start = offset - (offset % atom);
  return { offset: start, size: Math.min(alignUp(offset + size, atom), blockSize) - start };
}
