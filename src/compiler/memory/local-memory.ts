import { lengthOf } from "../base/spans.ts";
import type { Builder } from "../ir/builder.ts";
import type { Span, WordArray } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { replaceBits, type WordMemory } from "./word-memory.ts";

/**
 * Mesa expands an array's initializer to a store for each word, and takes time that grows with the square of their
 * number: half a minute for 4 KiB. So a longer array than this is filled by a loop.
 */
const LONGEST_INITIALIZER = 128;
const FILLED_IN_A_TURN = 4;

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
  /** It has no initializer, and needs `fill`. */
  readonly isFilled: boolean;
  private readonly array: WordArray;

  /** Without `canBind`, the words to fill it with would be a table in the shader, which has an initializer too. */
  constructor(
    private readonly builder: Builder,
    private readonly span: Span,
    initial: Uint32Array,
    canBind: boolean,
  ) {
    this.isFilled = initial.length > LONGEST_INITIALIZER && (canBind || initial.every((word) => word === 0));
    this.array = { kind: "local", initial, isFilled: this.isFilled };
  }

  fill(wordAt: (index: Value) => Value): void {
    const { builder, span } = this;
    const next = new Variable("i32", builder.i32(span.start));
    builder.repeat(() => {
      for (let word = 0; word < FILLED_IN_A_TURN; word++) {
        const index = builder.op("min_u", builder.op("add", builder.get(next), word), span.end - 1);
        this.write(index, wordAt(index));
      }
      builder.set(next, builder.op("add", builder.get(next), FILLED_IN_A_TURN));
      return builder.compare("lt_u", builder.get(next), span.end);
    });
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
