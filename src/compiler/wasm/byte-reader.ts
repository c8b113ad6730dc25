import { CompileError } from "../base/errors.ts";
import { MODULE_LIMITS } from "./limits.ts";

const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Reads the binary format's numbers, names and lists from a range of a module. Offsets are the module's. */
export class ByteReader {
  /** Named in errors. */
  functionName: string | undefined;

  constructor(
    readonly bytes: Uint8Array,
    public offset: number = 0,
    readonly end: number = bytes.length,
  ) {}

  get done(): boolean {
    return this.offset >= this.end;
  }

  refuse(message: string, offset: number, help?: string): CompileError {
    const { functionName } = this;
    return new CompileError(message, functionName ? { offset, functionName } : { offset }, help);
  }

  malformed(problem: string, offset: number = this.offset): CompileError {
    const help = "the file is damaged or incomplete: build or copy it again";
    return this.refuse(`malformed WebAssembly: ${problem}`, offset, help);
  }

  peek(): number {
    if (this.done) throw this.malformed("unexpected end");
    return this.bytes[this.offset]!;
  }

  byte(): number {
    const byte = this.peek();
    this.offset++;
    return byte;
  }

  /** An unsigned LEB128 number of 32 bits. */
  unsigned(): number {
    const start = this.offset;
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.byte();
      if (shift === 28 && byte > 0x0f) break;
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
    throw this.malformed("an integer is too large", start);
  }

  /** A signed LEB128 number of `bits` bits. */
  signed(bits: number): bigint {
    const start = this.offset;
    let value = 0n;
    for (let shift = 0; shift < bits; shift += 7) {
      const byte = this.byte();
      value |= BigInt(byte & 0x7f) << BigInt(shift);
      if (byte >= 0x80) continue;
      value = BigInt.asIntN(shift + 7, value);
      if (value === BigInt.asIntN(bits, value)) return value;
      break;
    }
    throw this.malformed("an integer is too large", start);
  }

  littleEndian(length: number): bigint {
    return this.take(length).reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
  }

  /** A view of the next `length` bytes. */
  take(length: number): Uint8Array {
    const left = this.end - this.offset;
    if (length > left) throw this.malformed(`unexpected end: ${length} bytes should follow, but ${left} do`);
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  /** Passes over a part that begins with its size, and returns a reader for that part. */
  sized(): ByteReader {
    const { length } = this.take(this.unsigned());
    return new ByteReader(this.bytes, this.offset - length, this.offset);
  }

  name(): string {
    const start = this.offset;
    const bytes = this.take(this.unsigned());
    try {
      return UTF8.decode(bytes);
    } catch {
      throw this.malformed("a name is not UTF-8", start);
    }
  }

  list<T>(readItem: (index: number) => T): T[] {
    const start = this.offset;
    const count = this.unsigned();
    if (count > this.end - this.offset) throw this.malformed(`a list of ${count} items is cut short`, start);
    if (count > MODULE_LIMITS.listItems) {
      throw this.refuse(`a list has ${count} items; the limit is ${MODULE_LIMITS.listItems}`, start);
    }
    const items: T[] = [];
    for (let index = 0; index < count; index++) items.push(readItem(index));
    return items;
  }

  expectDone(part: string): void {
    if (!this.done) throw this.malformed(`${part} is longer than its contents`);
  }
}
