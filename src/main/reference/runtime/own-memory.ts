import { CompileError } from "../../../compiler/base/errors.ts";
import type { WasmModule } from "../../../compiler/wasm/module.ts";
import { bitsOf } from "../instrument/context.ts";
import { DIRTY_MAP, LINE_BITS, OWN_MEMORY_LIMIT, PAGE_BYTES, SLOT_BITS } from "../model/layout.ts";
import type { AddressSpace } from "./address-space.ts";
import type { RealMemory } from "./real-memory.ts";

/** The lines that a waiting invocation has written. */
export interface SavedMemory {
  byteLength: number;
  lines: number[];
  words: Int32Array;
}

const LINE_WORDS = 2 ** LINE_BITS / 4;
/** A store marks only the line where it begins, so lines are copied with the 16 bytes after them. */
const COPIED_WORDS = LINE_WORDS + 4;

/**
 * The running invocation's linear memory. All invocations use the same bytes in turn, and only the lines
 * that one wrote are put back, so a reset takes time in proportion to the bytes written, not to the memory's size.
 */
export class OwnMemory {
  byteLength = 0;
  private readonly initialBytes: number;
  private readonly maximumBytes: number;
  /** The data segments in their places. Beyond its end, fresh memory is zero. */
  private readonly fresh: Int32Array;
  private clearedBytes = 0;
  private dirtyLines: number[] = [];

  constructor(
    private readonly real: RealMemory,
    private readonly space: AddressSpace,
    private readonly base: number,
    module: WasmModule,
  ) {
    this.initialBytes = (module.memory?.min ?? 0) * PAGE_BYTES;
    this.maximumBytes = Math.min((module.memory?.max ?? Infinity) * PAGE_BYTES, OWN_MEMORY_LIMIT);
    if (this.initialBytes > OWN_MEMORY_LIMIT)
      throw new CompileError("the module starts with more than 1 GiB of memory, the CPU run's limit");
    this.fresh = placeData(module, this.initialBytes);
    this.resize(this.initialBytes);
    real.words.set(this.fresh, base / 4);
  }

  grow(pages: number): number {
    const before = this.byteLength;
    if (before + pages * PAGE_BYTES > this.maximumBytes) return -1;
    this.resize(before + pages * PAGE_BYTES);
    return before / PAGE_BYTES;
  }

  markLine(line: number): void {
    if (this.real.bytes[DIRTY_MAP + line]) return;
    this.real.bytes[DIRTY_MAP + line] = 1;
    this.dirtyLines.push(line);
  }

  markRange(address: number, length: number): void {
    if (address >= OWN_MEMORY_LIMIT || length === 0) return;
    for (let line = address >>> LINE_BITS; line << LINE_BITS < address + length; line++) this.markLine(line);
  }

  /** Restores the initial contents and size. */
  reset(): void {
    const { fresh, dirtyLines } = this;
    const { bytes, words } = this.real;
    const base = this.base / 4;
    while (dirtyLines.length > 0) {
      const line = dirtyLines.pop()!;
      bytes[DIRTY_MAP + line] = 0;
      for (let word = line * LINE_WORDS, end = word + COPIED_WORDS; word < end; word++) {
        words[base + word] = word < fresh.length ? fresh[word]! : 0;
      }
    }
    if (this.byteLength !== this.initialBytes) this.resize(this.initialBytes);
  }

  save(saved: SavedMemory): void {
    saved.byteLength = this.byteLength;
    saved.lines = this.dirtyLines.slice();
    const needed = saved.lines.length * COPIED_WORDS;
    if (saved.words.length < needed) saved.words = new Int32Array(2 * needed);
    const { words } = this.real;
    let next = 0;
    for (const line of saved.lines) {
      const start = this.base / 4 + line * LINE_WORDS;
      for (let word = start; word < start + COPIED_WORDS; word++) saved.words[next++] = words[word]!;
    }
  }

  restore(saved: SavedMemory): void {
    if (this.byteLength !== saved.byteLength) this.resize(saved.byteLength);
    const { words } = this.real;
    let next = 0;
    for (const line of saved.lines) {
      this.markLine(line);
      const start = this.base / 4 + line * LINE_WORDS;
      for (let word = start; word < start + COPIED_WORDS; word++) words[word] = saved.words[next++]!;
    }
  }

  private resize(byteLength: number): void {
    const { base, clearedBytes } = this;
    const needed = byteLength + 4 * COPIED_WORDS;
    if (needed > clearedBytes) {
      this.real.clear(base + clearedBytes, base + needed);
      this.clearedBytes = needed;
    }
    const slotCount = Math.min(
      (Math.max(byteLength, this.byteLength) >>> SLOT_BITS) + 1,
      OWN_MEMORY_LIMIT >>> SLOT_BITS,
    );
    this.space.map({ address: 0, base, byteLength, firstSlot: 0, slotCount });
    this.byteLength = byteLength;
  }
}

export function placeData({ data }: WasmModule, memoryBytes: number): Int32Array {
  const active = data.flatMap(({ destination, bytes, offset }) => {
    const start = destination && Number(bitsOf(destination));
    if (start === undefined) return [];
    if (start + bytes.length > memoryBytes)
      throw new CompileError("a data segment lies outside the memory", { offset });
    return { start, bytes };
  });
  const end = active.reduce((last, { start, bytes }) => Math.max(last, start + bytes.length), 0);
  const image = new Int32Array(Math.ceil(end / 4));
  for (const { start, bytes } of active) new Uint8Array(image.buffer).set(bytes, start);
  return image;
}
