import { signedLeb128, unsignedLeb128 } from "../../../compiler/wasm/leb128.ts";
import { type Opcode, opcodeNamed } from "../../../compiler/wasm/opcodes.ts";
import { EMPTY_BLOCK_CODE } from "../../../compiler/wasm/value-types.ts";

/** Collects the bytes of a module's parts. */
export class Assembler {
  private buffer = new Uint8Array(64);
  private length = 0;

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  raw(bytes: ArrayLike<number>): this {
    if (this.length + bytes.length > this.buffer.length) {
      const { buffer } = this;
      this.buffer = new Uint8Array(2 * (this.length + bytes.length));
      this.buffer.set(buffer);
    }
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  unsigned(value: number): this {
    return this.raw(unsignedLeb128(value));
  }

  sized(bytes: Uint8Array): this {
    return this.unsigned(bytes.length).raw(bytes);
  }

  name(text: string): this {
    return this.sized(Buffer.from(text));
  }

  list<T>(items: readonly T[], write: (item: T, index: number) => void): this {
    this.unsigned(items.length);
    items.forEach(write);
    return this;
  }

  /**
   * Assembles mnemonics, each followed by its immediates as numbers. An access takes an offset, a block
   * may take a type's index, and `br_table` takes its count first.
   */
  code(text: string): this {
    const tokens = text.match(/\S+/g) ?? [];
    for (let next = 0; next < tokens.length;) {
      const opcode = opcodeNamed(tokens[next++]!);
      const immediates: string[] = [];
      while (/^[-\d]/.test(tokens[next] ?? "")) immediates.push(tokens[next++]!);
      this.instruction(opcode, immediates);
    }
    return this;
  }

  private instruction({ prefix, code, immediates, width }: Opcode, values: readonly string[]): void {
    this.raw(prefix ? [prefix, ...unsignedLeb128(code)] : [code]);
    if (immediates === "block" && values.length === 0) this.raw([EMPTY_BLOCK_CODE]);
    if (width > 0) this.unsigned(Math.log2(width));
    for (const value of values) {
      if (immediates === "i32" || immediates === "i64" || immediates === "block") {
        this.raw(signedLeb128(BigInt.asIntN(immediates === "i64" ? 64 : 32, BigInt(value))));
      } else this.unsigned(Number(value));
    }
  }
}
