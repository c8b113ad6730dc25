import { alignUp } from "../../common/align-up.ts";
import type { RangeAllocator } from "./range.ts";
import { AFTER, BEFORE, NEXT_FREE, NONE, PREVIOUS_FREE, Segments, USED, type Segment } from "./segments.ts";

const SUBDIVISION_BITS = 5;
const SUBDIVISIONS = 2 ** SUBDIVISION_BITS;
/** Sizes below 2^36 have a class of their own. Larger ones share the last. */
const LEVELS = 32;
/** How many of the holes nearest in size are compared. */
const CANDIDATES = 4;

/** Each power of two is a level, split evenly into `SUBDIVISIONS` classes. */
function classOf(size: number): number {
  if (size < SUBDIVISIONS) return size;
  const topBit = size < 2 ** 32 ? 31 - Math.clz32(size) : 63 - Math.clz32(size / 2 ** 32);
  const shift = topBit - SUBDIVISION_BITS;
  return shift < LEVELS - 1 ? shift * SUBDIVISIONS + ((size / (1 << shift)) | 0) : LEVELS * SUBDIVISIONS - 1;
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

/**
 * Two-level segregated fit (Masmano, Ripoll, Crespo and Real, 2004): holes are listed by size class, and
 * two bitmaps find the next class that has one. Allocating and freeing take constant time.
 */
export class TlsfAllocator implements RangeAllocator {
  private readonly segments = new Segments();
  private levelBits = 0;
  private readonly classBits = new Int32Array(LEVELS + 1);
  private readonly heads = new Int32Array(LEVELS * SUBDIVISIONS).fill(NONE);
  /** The free end of the block, which may be empty. It is in no list, so it is the last to be cut into. */
  private readonly tail: Segment;

  constructor(size: number) {
    this.tail = this.segments.insert(NONE, NONE, 0, size);
  }

  allocate(size: number, alignment: number): Segment | undefined {
    const hole = this.findHole(size, alignment);
    return hole === NONE ? this.allocateAtEnd(size, alignment) : this.cut(hole, size, alignment);
  }

  allocateAtEnd(size: number, alignment: number): Segment | undefined {
    return this.fits(this.tail, size, alignment) ? this.cut(this.tail, size, alignment) : undefined;
  }

  /** Takes the lowest place that fits and starts below `limit`. It visits every hole, so it is for defragmenting. */
  allocateLowest(size: number, alignment: number, limit: number): Segment | undefined {
    const { segments } = this;
    let lowest: Segment | undefined;
    const consider = (hole: Segment): void => {
      if (segments.offset(hole) >= limit || !this.fits(hole, size, alignment)) return;
      [lowest, limit] = [hole, segments.offset(hole)];
    };
    consider(this.tail);
    for (let index = this.nextClass(classOf(size)); index >= 0; index = this.nextClass(index + 1)) {
      for (let hole = this.heads[index]!; hole !== NONE; hole = segments.get(hole, NEXT_FREE)) consider(hole);
    }
    return lowest === undefined ? undefined : this.cut(lowest, size, alignment);
  }

  offsetOf(segment: Segment): number {
    return this.segments.offset(segment);
  }

  free(segment: Segment): void {
    const { segments, tail } = this;
    if (segments.isFree(segment)) throw new Error("A range was freed twice");
    segments.set(segment, PREVIOUS_FREE, NONE);
    const before = segments.get(segment, BEFORE);
    const after = segments.get(segment, AFTER);
    if (segments.isFree(before)) {
      this.unlist(before);
      segments.mergeIntoNext(before);
    }
    if (!segments.isFree(after)) return this.list(segment);
    if (after !== tail) this.unlist(after);
    segments.mergeIntoNext(segment);
    if (after !== tail) this.list(after);
  }

  private fits(hole: Segment, size: number, alignment: number): boolean {
    const offset = this.segments.offset(hole);
    return alignUp(offset, alignment) + size <= offset + this.segments.size(hole);
  }

  /**
   * Plain TLSF takes any hole from the first class that is sure to fit. The lowest of a few close fits wastes
   * less, and lets the end of the block drain.
   */
  private findHole(size: number, alignment: number): Segment {
    const { segments } = this;
    let best = NONE;
    let tries = CANDIDATES;
    for (
      let index = this.nextClass(classOf(size));
      index >= 0 && tries > 0;
      index = this.nextClass(index + 1)
    ) {
      for (
        let hole = this.heads[index]!;
        hole !== NONE && tries > 0;
        hole = segments.get(hole, NEXT_FREE), tries--
      ) {
        const isLower = best === NONE || segments.offset(hole) < segments.offset(best);
        if (isLower && this.fits(hole, size, alignment)) best = hole;
      }
    }
    if (best !== NONE) return best;
    const index = this.nextClass(classOf(size + alignment - 1) + 1);
    return index < 0 ? NONE : this.heads[index]!;
  }

  /** The first class from `index` on that has a hole, or -1. */
  private nextClass(index: number): number {
    let level = index >> SUBDIVISION_BITS;
    let classes = this.classBits[level]! & (-1 << (index % SUBDIVISIONS));
    if (classes === 0) {
      const levels = level < LEVELS - 1 ? this.levelBits & (-2 << level) : 0;
      if (levels === 0) return -1;
      level = lowestBit(levels);
      classes = this.classBits[level]!;
    }
    return level * SUBDIVISIONS + lowestBit(classes);
  }

  private cut(hole: Segment, size: number, alignment: number): Segment {
    const { segments } = this;
    const isTail = hole === this.tail;
    if (!isTail) this.unlist(hole);
    const padding = alignUp(segments.offset(hole), alignment) - segments.offset(hole);
    if (padding > 0) this.list(this.splitOffStart(hole, padding));
    const used = isTail || segments.size(hole) > size ? this.splitOffStart(hole, size) : hole;
    if (!isTail && used !== hole) this.list(hole);
    segments.set(used, PREVIOUS_FREE, USED);
    return used;
  }

  private splitOffStart(segment: Segment, size: number): Segment {
    const { segments } = this;
    const offset = segments.offset(segment);
    segments.place(segment, offset + size, segments.size(segment) - size);
    return segments.insert(segments.get(segment, BEFORE), segment, offset, size);
  }

  private list(hole: Segment): void {
    const { segments } = this;
    const index = classOf(segments.size(hole));
    const head = this.heads[index]!;
    segments.set(head, PREVIOUS_FREE, hole);
    segments.set(hole, PREVIOUS_FREE, NONE);
    segments.set(hole, NEXT_FREE, head);
    this.heads[index] = hole;
    this.classBits[index >> SUBDIVISION_BITS]! |= 1 << (index % SUBDIVISIONS);
    this.levelBits |= 1 << (index >> SUBDIVISION_BITS);
  }

  private unlist(hole: Segment): void {
    const { segments } = this;
    const previous = segments.get(hole, PREVIOUS_FREE);
    const next = segments.get(hole, NEXT_FREE);
    segments.set(next, PREVIOUS_FREE, previous);
    if (previous !== NONE) return segments.set(previous, NEXT_FREE, next);
    const index = classOf(segments.size(hole));
    this.heads[index] = next;
    if (next !== NONE) return;
    const level = index >> SUBDIVISION_BITS;
    this.classBits[level]! &= ~(1 << (index % SUBDIVISIONS));
    if (this.classBits[level] === 0) this.levelBits &= ~(1 << level);
  }
}
