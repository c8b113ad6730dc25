import { findGaps, totalSize, type AllocationSnapshot, type BlockSnapshot } from "../../protocol/memory.ts";

/** A stretch of a block's map: free, one allocation, or several that are too small to tell apart. */
export interface Stretch {
  readonly offset: number;
  readonly size: number;
  readonly allocations: readonly AllocationSnapshot[];
}

export interface Fragmentation {
  readonly holeCount: number;
  readonly holeBytes: number;
  /** The share of the free bytes that lie outside their block's largest free range. */
  readonly share: number;
}

/** Up to this many allocations are all drawn. Beyond it, small neighbours are drawn as one. */
const DRAWN_SINGLY = 64;

/** Where the last allocation ends. */
export function usedExtent({ allocations }: BlockSnapshot): number {
  const last = allocations.at(-1);
  return last ? last.offset + last.size : 0;
}

/** Alignment padding does not count as a hole, since defragmenting could not remove it. */
function findHoles(block: BlockSnapshot): { offset: number; size: number }[] {
  const alignments = new Map(block.allocations.map(({ offset, alignment }) => [offset, alignment]));
  return findGaps(block).filter(({ offset, size }) => size >= (alignments.get(offset + size) ?? Infinity));
}

export function measureFragmentation(blocks: readonly BlockSnapshot[]): Fragmentation {
  const holes = blocks.flatMap(findHoles);
  let [free, largest] = [0, 0];
  for (const block of blocks) {
    const sizes = [...findHoles(block).map(({ size }) => size), block.size - usedExtent(block)];
    free += sizes.reduce((total, size) => total + size);
    largest += sizes.reduce((most, size) => Math.max(most, size));
  }
  return { holeCount: holes.length, holeBytes: totalSize(holes), share: free === 0 ? 0 : 1 - largest / free };
}

/** The stretches that cover a block up to its last allocation. There are never more than a few hundred. */
export function layOutBlock(block: BlockSnapshot): Stretch[] {
  const smallest = block.allocations.length > DRAWN_SINGLY ? usedExtent(block) / DRAWN_SINGLY : 0;
  const parts = [
    ...block.allocations.map((each) => ({ offset: each.offset, size: each.size, allocations: [each] })),
    ...findHoles(block).map((hole) => ({ ...hole, allocations: [] })),
  ].sort((a, b) => a.offset - b.offset);
  const stretches: { offset: number; size: number; allocations: AllocationSnapshot[] }[] = [];
  for (const part of parts) {
    const last = stretches.at(-1);
    if (last && last.size < smallest && part.size < smallest) {
      last.size = part.offset + part.size - last.offset;
      last.allocations.push(...part.allocations);
    } else stretches.push(part);
  }
  return stretches;
}
