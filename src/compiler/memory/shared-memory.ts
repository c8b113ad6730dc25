import type { Target } from "../base/target.ts";
import type { Builder } from "../ir/builder.ts";
import type { Type } from "../ir/operations.ts";
import { UPDATES, type AtomicOperation, type Region, type Update, type WordArray } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { atomicResult, byteMask, replaceBits, type WordMemory, type WordPosition } from "./word-memory.ts";

/**
 * A buffer or workgroup memory. Other invocations may be writing the neighbouring bytes, so a store of part of a
 * word must be atomic.
 */
export class SharedMemory implements WordMemory {
  /** A buffer that is larger than the device can bind at once is bound in equal parts. */
  readonly parts: readonly WordArray[];
  private readonly partBytes: number;
  private readonly bytes: number;

  /**
   * `length` is the run-time size of a standalone shader's buffer. Its host may not enable robust buffer access, so
   * reads are clamped.
   */
  constructor(
    private readonly builder: Builder,
    region: Region,
    target: Target,
    isWritten: boolean,
    private readonly length?: Value,
  ) {
    this.bytes = Math.max(4, Math.ceil((region.byteLength ?? 0) / 4) * 4);
    this.partBytes = 2 ** Math.floor(Math.log2(target.maxStorageBufferRange));
    if (region.kind === "shared") this.parts = [{ kind: "shared", words: this.bytes / 4 }];
    else if (this.bytes <= target.maxStorageBufferRange) this.parts = [{ kind: "buffer", region, isWritten }];
    else {
      this.parts = Array.from({ length: Math.ceil(this.bytes / this.partBytes) }, (_, index) => {
        const start = index * this.partBytes;
        return {
          kind: "buffer",
          region,
          isWritten,
          range: { start, end: Math.min(this.bytes, start + this.partBytes) },
        };
      });
    }
  }

  read(index: Value): Value {
    return this.readElement("i32", index, 4);
  }

  write(index: Value, word: Value): void {
    this.writeElement(index, word, 4);
  }

  /**
   * Clears only the bits that must be zero, then sets the others. Invocations that store the same value to a byte
   * then never expose a different one.
   */
  writeBits(index: Value, mask: Value, bits: Value): void {
    const { builder } = this;
    this.update("plain_and", index, [builder.op("or", builder.op("not", mask), bits)]);
    this.update("plain_or", index, [bits]);
  }

  /** `index` counts elements of `size` bytes. */
  readElement(type: Type, index: Value, size: number): Value {
    const { builder, length } = this;
    const inside = length
      ? builder.op("min_u", index, builder.op("sub", builder.op("div_u", length, size), 1))
      : index;
    return this.inPart(type, inside, size, (array, position) => builder.read(array, position, type, size));
  }

  writeElement(index: Value, value: Value, size: number): void {
    this.inPart("void", index, size, (array, position) => this.builder.write(array, position, value, size));
  }

  /** An atomic operation on a whole element of `type`. */
  update(operation: Update, index: Value, operands: readonly Value[], type: Type = "i32"): Value {
    const code = UPDATES.indexOf(operation);
    return this.inPart(type, index, type === "i64" ? 8 : 4, (array, position) =>
      this.builder.emit("update", type, [position, ...operands], code, array),
    );
  }

  /** An atomic operation on one or two bytes, as a compare-and-swap loop on their word. */
  updateNarrow(
    operation: AtomicOperation,
    { index, shift }: WordPosition,
    width: number,
    operands: readonly Value[],
  ): Value {
    const { builder } = this;
    const field = (word: Value): Value =>
      builder.op("and", builder.op("shr_u", word, shift), byteMask(width));
    const seen = new Variable("i32");
    builder.set(seen, this.update("load", index, []));
    if (operation !== "load") {
      builder.repeat(() => {
        const expected = builder.get(seen);
        const result = builder.op(
          "and",
          atomicResult(builder, operation, field(expected), operands),
          byteMask(width),
        );
        const word = replaceBits(
          builder,
          expected,
          builder.op("shl", builder.i32(byteMask(width)), shift),
          builder.op("shl", result, shift),
        );
        builder.set(seen, this.update("cmpxchg", index, [expected, word]));
        return builder.compare("ne", builder.get(seen), expected);
      });
    }
    return field(builder.get(seen));
  }

  /** Builds `access` on the part that holds element `index`, with a branch for each part but the last. */
  private inPart(
    type: Type,
    index: Value,
    size: number,
    access: (array: WordArray, position: Value) => Value,
    first: number = 0,
  ): Value {
    const { builder, parts } = this;
    const array = parts[first]!;
    const elements = this.partBytes / size;
    // Robust buffer access does not cover workgroup memory, and a trapped invocation's index is arbitrary, so clamp
    // it.
    const position =
      array.kind === "shared"
        ? builder.op("min_u", index, Math.floor(this.bytes / size) - 1)
        : builder.op("sub", index, first * elements);
    if (first === parts.length - 1) return access(array, position);
    const here = (): Value => access(array, position);
    const further = (): Value => this.inPart(type, index, size, access, first + 1);
    const isHere = builder.compare("lt_u", index, (first + 1) * elements);
    if (type !== "void") return builder.choose(type, isHere, here, further);
    builder.when(isHere, here, further);
    return builder.undefinedValue(type);
  }
}
