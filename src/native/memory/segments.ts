/** A used or free stretch of a block: an index into its `Segments`. */
export type Segment = number;

export const NONE: Segment = -1;
/** In place of `previousFree`, for a segment that is allocated. */
export const USED: Segment = -2;

/** A segment's links: its neighbours in the block, and those in its free list. */
export const BEFORE = 4;
export const AFTER = 5;
export const PREVIOUS_FREE = 6;
export const NEXT_FREE = 7;
type Link = typeof BEFORE | typeof AFTER | typeof PREVIOUS_FREE | typeof NEXT_FREE;

const RECORD_BYTES = 32;

/**
 * A block's segments, as records of two doubles and four links in one array. As objects they would be three
 * times the size and keep the collector busy, and each step would slow down as their number grew.
 */
export class Segments {
  private numbers = new Float64Array((16 * RECORD_BYTES) / 8);
  private links = new Int32Array(this.numbers.buffer);
  private count = 0;
  private spare: Segment = NONE;

  offset(segment: Segment): number {
    return this.numbers[segment * 4]!;
  }

  size(segment: Segment): number {
    return this.numbers[segment * 4 + 1]!;
  }

  place(segment: Segment, offset: number, size: number): void {
    this.numbers[segment * 4] = offset;
    this.numbers[segment * 4 + 1] = size;
  }

  get(segment: Segment, link: Link): Segment {
    return this.links[segment * 8 + link]!;
  }

  /** Does nothing for `NONE`. */
  set(segment: Segment, link: Link, target: Segment): void {
    if (segment !== NONE) this.links[segment * 8 + link] = target;
  }

  isFree(segment: Segment): boolean {
    return segment !== NONE && this.get(segment, PREVIOUS_FREE) !== USED;
  }

  /** A free segment between two others, in no free list. */
  insert(before: Segment, after: Segment, offset: number, size: number): Segment {
    const segment = this.takeRecord();
    this.place(segment, offset, size);
    this.set(segment, BEFORE, before);
    this.set(segment, AFTER, after);
    this.set(segment, PREVIOUS_FREE, NONE);
    this.set(before, AFTER, segment);
    this.set(after, BEFORE, segment);
    return segment;
  }

  /** Gives a segment's bytes to the one after it, and returns that one. */
  mergeIntoNext(segment: Segment): Segment {
    const before = this.get(segment, BEFORE);
    const after = this.get(segment, AFTER);
    this.place(after, this.offset(segment), this.size(segment) + this.size(after));
    this.set(before, AFTER, after);
    this.set(after, BEFORE, before);
    this.set(segment, NEXT_FREE, this.spare);
    this.spare = segment;
    return after;
  }

  private takeRecord(): Segment {
    const { spare } = this;
    if (spare !== NONE) {
      this.spare = this.get(spare, NEXT_FREE);
      return spare;
    }
    if (this.count * RECORD_BYTES === this.links.byteLength) {
      const links = new Int32Array(this.links.length * 2);
      links.set(this.links);
      this.links = links;
      this.numbers = new Float64Array(links.buffer);
    }
    return this.count++;
  }
}
