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
/** Each write to an array that is filled lazily has a small loop of its own. */
const MOST_LAZY_WRITES = 8;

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

/**
 * How a local array gets its first contents: from an `initializer`, by a `loop` at the start, `lazily` as far as it is
 * used, or not at all.
 */
export type Filling = "initializer" | "loop" | "lazily" | "none";

/** Without `canBind`, the words to fill it with would be a table in the shader, which has an initializer too. */
export function chooseFilling(initial: Uint32Array, canBind: boolean, writeSites: number): Filling {
  if (initial.length <= LONGEST_INITIALIZER || !(canBind || initial.every((word) => word === 0)))
    return "initializer";
  return writeSites <= MOST_LAZY_WRITES ? "lazily" : "loop";
}

/** The words of `span`, in an array of the invocation's own. */
export class LocalMemory implements WordMemory {
  private readonly array: WordArray;
  /**
   * When it is filled lazily: how many words at its start have contents. A stack, or an array that is written in
   * order, then never has to be filled.
   */
  private readonly ready: Variable | undefined;

  /** Call this in the entry block. `firstWord` gives the first contents, by a word's index in memory. */
  constructor(
    private readonly builder: Builder,
    private readonly span: Span,
    initial: Uint32Array,
    readonly filling: Filling,
    private readonly firstWord: (index: Value) => Value,
  ) {
    this.array = { kind: "local", initial, isBlank: filling !== "initializer", isLazy: filling === "lazily" };
    this.ready = filling === "lazily" ? new Variable("i32", builder.i32(0)) : undefined;
  }

  fill(): void {
    const { builder, span } = this;
    const next = new Variable("i32", builder.i32(span.start));
    builder.repeat(() => {
      for (let word = 0; word < FILLED_IN_A_TURN; word++) {
        const index = builder.op("min_u", builder.op("add", builder.get(next), word), span.end - 1);
        this.write(index, this.firstWord(index));
      }
      builder.set(next, builder.op("add", builder.get(next), FILLED_IN_A_TURN));
      return builder.compare("lt_u", builder.get(next), span.end);
    });
  }

  read(index: Value): Value {
    const { builder, ready } = this;
    const position = clampedPosition(builder, index, this.span);
    const word = builder.read(this.array, position);
    if (!ready) return word;
    return builder.select(
      builder.compare("lt_u", position, builder.get(ready)),
      word,
      this.firstAt(position),
    );
  }

  write(index: Value, word: Value): void {
    const { builder, ready } = this;
    const position = clampedPosition(builder, index, this.span);
    if (ready) {
      this.fillBetween(builder.get(ready), position);
      builder.set(ready, builder.op("max_u", builder.get(ready), builder.op("add", position, 1)));
    }
    builder.write(this.array, position, word);
  }

  writeBits(index: Value, mask: Value, bits: Value): void {
    this.write(index, replaceBits(this.builder, this.read(index), mask, bits));
  }

  private firstAt(position: Value): Value {
    return this.firstWord(this.builder.op("add", position, this.span.start));
  }

  private fillBetween(start: Value, end: Value): void {
    const { builder } = this;
    builder.when(builder.compare("lt_u", start, end), () => {
      const next = new Variable("i32");
      builder.set(next, start);
      builder.repeat(() => {
        builder.write(this.array, builder.get(next), this.firstAt(builder.get(next)));
        builder.set(next, builder.op("add", builder.get(next), 1));
        return builder.compare("lt_u", builder.get(next), end);
      });
    });
  }
}
