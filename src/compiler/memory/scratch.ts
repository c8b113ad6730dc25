import type { ScratchNeeds } from "../base/compiled-kernel.ts";
import { scratchSlotsPerGroup } from "../host/dispatch-plan.ts";
import type { Builder } from "../ir/builder.ts";
import type { Input, Origin, WordArray } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import type { Grid } from "../kernel/grid.ts";

const QUOTA: Input = { kind: "scratch-words-per-invocation" };
export const SCRATCH_SLOT: Input = { kind: "scratch-slot" };
/** This many invocations have their words side by side, so that a GPU joins their accesses to the same word into one. */
const MOST_LANES = 32;

/**
 * The invocation's share of the scratch buffer. Pages are taken from its bottom and call frames from its top, and
 * when the two meet the invocation ends. Words are numbered from the bottom of the share.
 */
export class Scratch {
  /** The distance in the buffer from one of the invocation's words to the next. */
  readonly stride: number;
  private readonly array: WordArray;
  private readonly start: Value;
  private readonly quota: Value;
  private readonly bottom: Variable;
  private readonly top: Variable;
  /** Popped frames leave their words behind, and a new page must be zero, so pages never come from above this. */
  private readonly lowestTop: Variable;

  /** Call this in the entry block. The first `reservedWords` are the caller's. */
  constructor(
    private readonly builder: Builder,
    grid: Grid,
    reservedWords: number,
    needs: ScratchNeeds,
  ) {
    const slots = scratchSlotsPerGroup(grid);
    this.stride = Math.min(MOST_LANES, slots & -slots);
    this.array = { kind: "scratch", ...needs };
    this.quota = builder.input(QUOTA);
    const slot = builder.input(SCRATCH_SLOT);
    const firstOfRow = builder.op("mul", builder.op("and", slot, -this.stride), this.quota);
    this.start = builder.op("add", firstOfRow, builder.op("and", slot, this.stride - 1));
    this.bottom = new Variable("i32", builder.i32(reservedWords));
    this.top = new Variable("i32", this.quota);
    this.lowestTop = new Variable("i32", this.quota);
  }

  /** Where one of the invocation's words is in the buffer. */
  indexOf(word: Value): Value {
    return this.builder.op("add", this.builder.op("mul", word, this.stride), this.start);
  }

  /** The word that is `depth` below the top of the share. */
  fromTop(depth: Value): Value {
    return this.builder.op("sub", this.builder.op("sub", this.quota, 1), depth);
  }

  read(word: Value): Value {
    return this.builder.read(this.array, this.indexOf(word));
  }

  write(word: Value, contents: Value): void {
    this.builder.write(this.array, this.indexOf(word), contents);
  }

  /** The first of `words` zeroed words, which are taken only where `wanted` holds. */
  allocate(words: number, wanted: Value): Value {
    const { builder } = this;
    const first = builder.get(this.bottom);
    builder.set(this.bottom, builder.select(wanted, builder.op("add", first, words), first));
    return first;
  }

  /** Must come between an allocation and its use. */
  checkRoom(origin: Origin): void {
    const { builder } = this;
    const overlaps = builder.compare("lt_s", builder.get(this.lowestTop), builder.get(this.bottom));
    builder.check(overlaps, { kind: "scratch-exhausted", origin });
  }

  /** The first word of a new frame. */
  push(words: number, origin: Origin): Value {
    const frame = this.builder.op("sub", this.builder.get(this.top), words);
    this.builder.set(this.top, frame);
    this.reserveFrom(frame, origin);
    return frame;
  }

  /** The first word of the frame that is released. */
  pop(words: number): Value {
    const frame = this.builder.get(this.top);
    this.builder.set(this.top, this.builder.op("add", frame, words));
    return frame;
  }

  /** Keeps the words from `lowest` up for frames. */
  reserveFrom(lowest: Value, origin: Origin): void {
    const { builder } = this;
    builder.set(this.lowestTop, builder.op("min_s", builder.get(this.lowestTop), lowest));
    this.checkRoom(origin);
  }
}
