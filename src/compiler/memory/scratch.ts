import { SCRATCH_HEADER_WORDS } from "../host/dispatch-plan.ts";
import type { Builder } from "../ir/builder.ts";
import type { Input, Origin, WordArray } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";

const QUOTA: Input = { kind: "scratch-words-per-invocation" };
const SLOT: Input = { kind: "scratch-slot" };

/**
 * The invocation's share of the scratch buffer, which the host zeroes. Pages are taken from its bottom
 * and call frames from its top, and when the two meet the invocation ends.
 */
export class Scratch {
  readonly start: Value;
  private readonly array: WordArray = { kind: "scratch" };
  private readonly bottom: Variable;
  private readonly top: Variable;
  /** The call stack's high-water mark. Popped frames are not zeroed, so pages must be allocated below it. */
  private readonly lowestTop: Variable;

  /** Call this in the entry block. The first `reservedWords` are the caller's, and any quota must hold them. */
  constructor(
    private readonly builder: Builder,
    reservedWords: number,
  ) {
    const quota = builder.input(QUOTA);
    this.start = builder.op("add", builder.op("mul", builder.input(SLOT), quota), SCRATCH_HEADER_WORDS);
    this.bottom = new Variable("i32", builder.op("add", this.start, reservedWords));
    this.top = new Variable("i32", builder.op("add", this.start, quota));
    this.lowestTop = new Variable("i32", this.top.initial);
  }

  read(index: Value): Value {
    return this.builder.read(this.array, index);
  }

  write(index: Value, word: Value): void {
    this.builder.write(this.array, index, word);
  }

  /** The index of `words` zeroed words, which are taken only where `wanted` holds. */
  allocate(words: number, wanted: Value): Value {
    const { builder } = this;
    const first = builder.get(this.bottom);
    builder.set(this.bottom, builder.select(wanted, builder.op("add", first, words), first));
    return first;
  }

  /** Must come between an allocation and its use. */
  checkRoom(origin: Origin): void {
    const { builder } = this;
    builder.check(builder.compare("lt_s", builder.get(this.lowestTop), builder.get(this.bottom)), {
      kind: "scratch-exhausted",
      origin,
    });
  }

  /** The index of a new frame. */
  push(words: number, origin: Origin): Value {
    const { builder } = this;
    const frame = builder.op("sub", builder.get(this.top), words);
    builder.set(this.top, frame);
    builder.set(this.lowestTop, builder.op("min_s", builder.get(this.lowestTop), frame));
    this.checkRoom(origin);
    return frame;
  }

  /** The index of the frame that is released. */
  pop(words: number): Value {
    const frame = this.builder.get(this.top);
    this.builder.set(this.top, this.builder.op("add", frame, words));
    return frame;
  }
}
