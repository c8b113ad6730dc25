import { alignUp, type Range, type RangeAllocator } from "./range.ts";

const SUBDIVISION_BITS = 5;
const SUBDIVISIONS = 2 ** SUBDIVISION_BITS;
/** Sizes below 2^36 have a class of their own. Larger ones share the last. */
const LEVELS = 32;
/** How many ranges that may be too small are tried before taking one that is sure to fit. */
const CLOSE_FIT_TRIES = 8;

/** A used or free stretch of the block. No two free ones touch. */
class Segment implements Range {
  free = false;
  before: Segment | undefined = undefined;
  after: Segment | undefined = undefined;
  previousFree: Segment | undefined = undefined;
  nextFree: Segment | undefined = undefined;

  constructor(
    public offset: number,
    public size: number,
  ) {}
}

/** Each power of two is a level, split evenly into `SUBDIVISIONS` classes. */
function classOf(size: number): number {
  if (size < SUBDIVISIONS) return size;
  const topBit = size < 2 ** 32 ? 31 - Math.clz32(size) : 63 - Math.clz32(size / 2 ** 32);
  const shift = topBit - SUBDIVISION_BITS;
  return shift < LEVELS - 1
    ? shift * SUBDIVISIONS + Math.floor(size / (1 << shift))
    : LEVELS * SUBDIVISIONS - 1;
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

function fits(segment: Segment, size: number, alignment: number): boolean {
  return alignUp(segment.offset, alignment) + size <= segment.offset + segment.size;
}

/**
 * Two-level segregated fit (Masmano, Ripoll, Crespo and Real, 2004): free ranges are listed by size
 * class, and two bitmaps find the next class that has one. Allocating and freeing take constant time.
 */
export class TlsfAllocator implements RangeAllocator {
  private levelBits = 0;
  private readonly classBits = new Int32Array(LEVELS);
  private readonly heads = new Array<Segment | undefined>(LEVELS * SUBDIVISIONS).fill(undefined);
  /** The free end of the block, which may be empty. It is in no list, so it is the last to be cut into. */
  private tail: Segment;

  constructor(size: number) {
    this.tail = new Segment(0, size);
    this.tail.free = true;
  }

  allocate(size: number, alignment: number): Range | undefined {
    const segment =
      this.findHole(size, alignment) ?? (fits(this.tail, size, alignment) ? this.tail : undefined);
    return segment && this.cut(segment, size, alignment);
  }

  /** Takes the lowest place that fits and starts below `limit`. It visits every hole, so it is for defragmenting. */
  allocateLowest(size: number, alignment: number, limit: number): Range | undefined {
    let lowest = this.tail.offset < limit && fits(this.tail, size, alignment) ? this.tail : undefined;
    for (let index = this.nextClass(classOf(size)); index >= 0; index = this.nextClass(index + 1)) {
      for (let hole = this.heads[index]; hole; hole = hole.nextFree) {
        if (hole.offset < (lowest?.offset ?? limit) && fits(hole, size, alignment)) lowest = hole;
      }
    }
    return lowest && this.cut(lowest, size, alignment);
  }

  free(range: Range): void {
    const segment = range as Segment;
    if (segment.free) throw new Error(`The range at ${segment.offset} was freed twice`);
    segment.free = true;
    const { before, after } = segment;
    let merged = segment;
    if (before?.free) merged = this.absorb(before, segment);
    if (after?.free) merged = this.absorb(merged, after);
    if (merged !== this.tail) this.list(merged);
  }

  private findHole(size: number, alignment: number): Segment | undefined {
    // Plain TLSF skips the classes whose ranges may be too small. A few tries there waste much less.
    let tries = CLOSE_FIT_TRIES;
    for (
      let index = this.nextClass(classOf(size));
      index >= 0 && tries > 0;
      index = this.nextClass(index + 1)
    ) {
      for (let hole = this.heads[index]; hole && tries > 0; hole = hole.nextFree, tries--) {
        if (fits(hole, size, alignment)) return hole;
      }
    }
    const index = this.nextClass(classOf(size + alignment - 1) + 1);
    return index < 0 ? undefined : this.heads[index];
  }

  /** The first class from `index` on that has a range, or -1. */
  private nextClass(index: number): number {
    let level = index >> SUBDIVISION_BITS;
    let classes = (this.classBits[level] ?? 0) & (-1 << (index % SUBDIVISIONS));
    if (classes === 0) {
      const levels = level < LEVELS - 1 ? this.levelBits & (-2 << level) : 0;
      if (levels === 0) return -1;
      level = lowestBit(levels);
      classes = this.classBits[level] ?? 0;
    }
    return level * SUBDIVISIONS + lowestBit(classes);
  }

  private cut(segment: Segment, size: number, alignment: number): Segment {
    const isTail = segment === this.tail;
    if (!isTail) this.unlist(segment);
    const padding = alignUp(segment.offset, alignment) - segment.offset;
    if (padding > 0) {
      const gap = this.splitOffStart(segment, padding);
      gap.free = true;
      this.list(gap);
    }
    if (segment.size === size && !isTail) {
      segment.free = false;
      return segment;
    }
    const used = this.splitOffStart(segment, size);
    if (!isTail) this.list(segment);
    return used;
  }

  private splitOffStart(segment: Segment, size: number): Segment {
    const start = new Segment(segment.offset, size);
    start.before = segment.before;
    start.after = segment;
    if (segment.before) segment.before.after = start;
    segment.before = start;
    segment.offset += size;
    segment.size -= size;
    return start;
  }

  /** Joins two free neighbours, and returns them as one segment that is in no list. */
  private absorb(first: Segment, second: Segment): Segment {
    this.unlist(first);
    this.unlist(second);
    first.size += second.size;
    first.after = second.after;
    if (second.after) second.after.before = first;
    if (second === this.tail) this.tail = first;
    return first;
  }

  private list(segment: Segment): void {
    const index = classOf(segment.size);
    const level = index >> SUBDIVISION_BITS;
    const head = this.heads[index];
    if (head) head.previousFree = segment;
    segment.nextFree = head;
    this.heads[index] = segment;
    this.classBits[level] = (this.classBits[level] ?? 0) | (1 << (index % SUBDIVISIONS));
    this.levelBits |= 1 << level;
  }

  /** Does nothing to a segment that is in no list. */
  private unlist(segment: Segment): void {
    const { previousFree, nextFree } = segment;
    segment.previousFree = segment.nextFree = undefined;
    if (nextFree) nextFree.previousFree = previousFree;
    if (previousFree) {
      previousFree.nextFree = nextFree;
      return;
    }
    const index = classOf(segment.size);
    if (this.heads[index] !== segment) return;
    this.heads[index] = nextFree;
    if (nextFree) return;
    const level = index >> SUBDIVISION_BITS;
    this.classBits[level] = (this.classBits[level] ?? 0) & ~(1 << (index % SUBDIVISIONS));
    if (this.classBits[level] === 0) this.levelBits &= ~(1 << level);
  }
}
