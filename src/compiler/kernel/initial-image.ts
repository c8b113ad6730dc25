import { inWords, intersection, mergeSpans } from "../base/spans.ts";
import type { Span } from "../ir/subjects.ts";

const CHUNK_BYTES = 4096;

/** What an invocation's own address space holds before it runs: zeros, but for the segments. */
export class InitialImage {
  private readonly chunks: Map<number, Uint32Array> = new Map();
  private readonly written: Span[] = [];

  write(address: number, bytes: Uint8Array): void {
    const span = { start: address, end: address + bytes.length };
    this.written.push(inWords(span));
    for (let index = Math.floor(address / CHUNK_BYTES); index * CHUNK_BYTES < span.end; index++) {
      const chunk = this.chunks.get(index) ?? new Uint32Array(CHUNK_BYTES / 4);
      this.chunks.set(index, chunk);
      const part = intersection(span, { start: index * CHUNK_BYTES, end: (index + 1) * CHUNK_BYTES });
      new Uint8Array(chunk.buffer).set(
        bytes.subarray(part.start - address, part.end - address),
        part.start % CHUNK_BYTES,
      );
    }
  }

  word(index: number): number {
    return this.chunks.get(Math.floor((index * 4) / CHUNK_BYTES))?.[index % (CHUNK_BYTES / 4)] ?? 0;
  }

  words({ start, end }: Span): Uint32Array {
    return new Uint32Array(end - start).map((_, index) => this.word(start + index));
  }

  /** The words that may not be zero, as few spans: those less than `gap` words apart are one. */
  extents(gap: number): Span[] {
    return mergeSpans(this.written, gap);
  }

  /** The bytes of the words that are not zero, as few spans: those less than `gap` bytes apart are one. */
  nonzeroSpans(gap: number): Span[] {
    const spans: { start: number; end: number }[] = [];
    for (const { start, end } of this.extents(1)) {
      for (let index = start; index < end; index++) {
        if (this.word(index) === 0) continue;
        const last = spans.at(-1);
        if (last && 4 * index < last.end + gap) last.end = 4 * index + 4;
        else spans.push({ start: 4 * index, end: 4 * index + 4 });
      }
    }
    return spans;
  }
}
