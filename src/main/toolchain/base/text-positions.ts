import { lastAtMost } from "./line-table.ts";

/** Converts between offsets in a text and its lines and columns, which count from 1. */
export class TextPositions {
  private readonly lineStarts: readonly number[];

  constructor(private readonly text: string) {
    this.lineStarts = [0, ...Array.from(text.matchAll(/\n/g), (match) => match.index + 1)];
  }

  at(offset: number): { line: number; column: number } {
    const index = lastAtMost(this.lineStarts, offset);
    return { line: index + 1, column: offset - (this.lineStarts[index] ?? 0) + 1 };
  }

  /** The offset of a column that a tool counted in UTF-8 bytes. */
  offsetOf(line: number, byteColumn: number): number {
    const start = this.lineStarts[line - 1] ?? this.text.length;
    const before = Buffer.from(this.text.slice(start, start + byteColumn)).subarray(0, byteColumn - 1);
    return start + before.toString().length;
  }
}
