import { CompileError } from "../../../compiler/base/errors.ts";

/** A record of an access is its time, invocation and instruction. A cell holds two records; time 0 marks an empty one. */
export const TIME = 0;
export const INVOCATION = 1;
export const SITE = 2;
export const RECORD_WORDS = 3;
export const CELL_WORDS = 2 * RECORD_WORDS;

export const SHADOW_PAGE_BITS = 12;
const LARGEST_SHADOW = 4 * 2 ** 30;

/** The latest accesses to 4 KiB of memory. It has a cell for each word, or for each byte after a narrower access. */
export interface ShadowPage {
  cellBits: 0 | 2;
  /** One array for each kind of access, allocated when the first such access happens. */
  readonly cells: (Uint32Array | undefined)[];
}

export class Shadow {
  private readonly pages: (ShadowPage | undefined)[];
  private byteLength = 0;

  constructor(memoryBytes: number) {
    this.pages = Array.from({ length: Math.ceil(memoryBytes / 2 ** SHADOW_PAGE_BITS) });
  }

  /** The page of `address`, with cells for this kind of access, and for single bytes if `narrow`. */
  page(address: number, kind: number, narrow: boolean): ShadowPage {
    const page = (this.pages[address >>> SHADOW_PAGE_BITS] ??= {
      cellBits: 2,
      cells: [undefined, undefined, undefined, undefined],
    });
    if (narrow && page.cellBits > 0) {
      page.cellBits = 0;
      page.cells.forEach((words, index) => (page.cells[index] = words && this.splitIntoBytes(words)));
    }
    page.cells[kind] ??= this.allocate(page.cellBits);
    return page;
  }

  private splitIntoBytes(words: Uint32Array): Uint32Array {
    this.byteLength -= words.byteLength;
    const cells = this.allocate(0);
    for (let index = 0; index < cells.length; index++) {
      cells[index] = words[Math.floor(index / (4 * CELL_WORDS)) * CELL_WORDS + (index % CELL_WORDS)]!;
    }
    return cells;
  }

  private allocate(cellBits: number): Uint32Array {
    const cells = new Uint32Array(CELL_WORDS << (SHADOW_PAGE_BITS - cellBits));
    this.byteLength += cells.byteLength;
    if (this.byteLength > LARGEST_SHADOW) {
      throw new CompileError(
        "the race check needs more than 4 GiB for this step",
        undefined,
        "check it with smaller buffers",
      );
    }
    return cells;
  }
}
