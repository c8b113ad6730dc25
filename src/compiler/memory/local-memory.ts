import { lengthOf } from "../base/spans.ts";
import type { Builder } from "../ir/builder.ts";
import type { Span, WordArray } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { replaceBits, type WordMemory } from "./word-memory.ts";

export function isWithin(builder: Builder, index: Value, span: Span): Value {
  return builder.compare("lt_u", builder.op("sub", index, span.start), lengthOf(span));
}

/**
 * The position of word `index` in `span`, clamped. A trapped invocation keeps running with arbitrary addresses, and
 * robust buffer access does not cover a shader's own arrays. A later pass removes the clamps that are redundant.
 */
export function clampedPosition(builder: Builder, index: Value, span: Span): Value {
  return builder.op("min_u", builder.op("sub", index, span.start), lengthOf(span) - 1);
}

/** The words of `span`, in an array of the invocation's own. */
export class LocalMemory implements WordMemory {
  private readonly array: WordArray;

  constructor(
    private readonly builder: Builder,
    private readonly span: Span,
    initial: Uint32Array,
  ) {
    this.array = { kind: "local", initial };
  }

  read(index: Value): Value {
    return this.builder.read(this.array, clampedPosition(this.builder, index, this.span));
  }

  write(index: Value, word: Value): void {
    this.builder.write(this.array, clampedPosition(this.builder, index, this.span), word);
  }

  writeBits(index: Value, mask: Value, bits: Value): void {
    this.write(index, replaceBits(this.builder, this.read(index), mask, bits));
  }
}
