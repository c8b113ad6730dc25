import { ByteReader } from "../../../../compiler/wasm/byte-reader.ts";
import type { Section } from "../../../../compiler/wasm/module.ts";

/** A module's `.debug_*` sections, by the rest of their names. */
export type DwarfSections = (name: string) => Uint8Array;

export function sectionsByName(bytes: Uint8Array, sections: readonly Section[]): DwarfSections {
  const byName = new Map(
    sections.map(({ customName, start, end }) => [customName, bytes.subarray(start, end)]),
  );
  return (name) => byName.get(`.debug_${name}`) ?? new Uint8Array();
}

/** Longer than any path or name; it bounds the work that a missing terminator can cause. */
const LONGEST_TEXT = 4096;
const STEPS_PER_BYTE = 16;
const UTF8 = new TextDecoder();

/** Reads DWARF's numbers and strings. Running off the end is a `CompileError`. */
export class DwarfReader extends ByteReader {
  /** A little-endian number. Past 53 bits it is inexact, which no address or line is. */
  fixed(length: number): number {
    let value = 0;
    for (let index = 0, scale = 1; index < length; index++, scale *= 256) value += this.byte() * scale;
    return value;
  }

  /** An LEB128 number of up to 128 bits. */
  variable(signed: boolean = false): number {
    for (let value = 0, scale = 1; scale < 2 ** 128; scale *= 128) {
      const byte = this.byte();
      if (byte < 0x80) return value + (signed && byte & 0x40 ? byte - 128 : byte) * scale;
      value += (byte & 0x7f) * scale;
    }
    throw this.malformed("an integer is too large");
  }

  text(): string {
    const window = this.bytes.subarray(this.offset, Math.min(this.end, this.offset + LONGEST_TEXT));
    const length = window.indexOf(0);
    if (length < 0) throw this.malformed("a string has no end");
    this.offset += length + 1;
    return UTF8.decode(window.subarray(0, length));
  }

  /** Passes over a unit, and returns a reader for what follows its length. */
  unit(): DwarfReader {
    const { length } = this.take(this.fixed(4));
    return new DwarfReader(this.bytes, this.offset - length, this.offset);
  }

  version(): number {
    const version = this.fixed(2);
    if (version < 2 || version > 5) throw this.malformed(`DWARF version ${version} is unknown`);
    return version;
  }
}

/** Offsets and counts in the input can make small parts be read many times. This keeps the work linear. */
export class ReadBudget {
  private steps: number;

  constructor(moduleBytes: number) {
    this.steps = STEPS_PER_BYTE * moduleBytes;
  }

  spend(reader: DwarfReader, steps: number = 1): void {
    if ((this.steps -= steps) < 0) throw reader.malformed("its parts are repeated too often");
  }
}
