import { alignUp } from "../../common/align-up.ts";
import type { Range, RangeAllocator } from "./range.ts";

interface Entry extends Range {
  older: Entry | undefined;
  newer: Entry | undefined;
}

/**
 * Puts each range after the newest, and wraps round to the start when the oldest has moved on. So it is
 * a stack, a ring or a bump allocator, by the order of freeing. Holes in the middle are not reused.
 */
export class LinearAllocator implements RangeAllocator {
  /** By offset, which is also a range's ticket. */
  private readonly entries = new Map<number, Entry>();
  private oldest: Entry | undefined;
  private newest: Entry | undefined;

  constructor(private readonly size: number) {}

  allocate(size: number, alignment: number): number | undefined {
    const offset = this.findOffset(size, alignment);
    if (offset === undefined) return undefined;
    const entry: Entry = { offset, size, older: this.newest, newer: undefined };
    if (this.newest) this.newest.newer = entry;
    this.newest = entry;
    this.oldest ??= entry;
    this.entries.set(offset, entry);
    return offset;
  }

  offsetOf(ticket: number): number {
    return ticket;
  }

  free(ticket: number): void {
    const entry = this.entries.get(ticket);
    if (!entry) throw new Error("A range was freed twice");
    this.entries.delete(ticket);
    const { older, newer } = entry;
    if (older) older.newer = newer;
    else this.oldest = newer;
    if (newer) newer.older = older;
    else this.newest = older;
  }

  private findOffset(size: number, alignment: number): number | undefined {
    const { oldest, newest } = this;
    if (!oldest || !newest) return size <= this.size ? 0 : undefined;
    const next = alignUp(newest.offset + newest.size, alignment);
    const hasWrapped = newest.offset < oldest.offset;
    if (next + size <= (hasWrapped ? oldest.offset : this.size)) return next;
    return !hasWrapped && size <= oldest.offset ? 0 : undefined;
  }
}
