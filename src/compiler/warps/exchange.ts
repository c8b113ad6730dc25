import type { Builder } from "../ir/builder.ts";
import { MEETINGS, WARP_LANES } from "../ir/device-operations.ts";
import { UPDATES, type WordArray } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import type { Grid } from "../kernel/grid.ts";

/** One set of ballots is being filled, the last may still be read, and the next is cleared. A fourth makes the index a mask. */
const BALLOT_SETS = 4;

/**
 * Passes values between the invocations of a workgroup through workgroup memory. The whole workgroup must run each
 * method. Each exchange uses other words than the one before it, and so needs only one barrier.
 */
export class Exchange {
  private readonly warps: number;
  private readonly values: WordArray;
  private readonly ballots: WordArray;
  private readonly stamps: WordArray = { kind: "shared", words: 2, isAgreed: true };
  private readonly counts: Map<WordArray, Variable>;

  constructor(
    private readonly builder: Builder,
    private readonly grid: Grid,
  ) {
    this.warps = Math.ceil(grid.groupSize / WARP_LANES);
    this.values = { kind: "shared", words: 2 * grid.groupSize };
    this.ballots = { kind: "shared", words: BALLOT_SETS * this.warps };
    const arrays = [this.values, this.ballots, this.stamps];
    this.counts = new Map(arrays.map((array) => [array, new Variable("i32", builder.i32(0))]));
  }

  /** Clears the words that the first ballot and the first votes expect to be zero. */
  prepare(hasBallots: boolean, hasVotes: boolean): void {
    const { builder } = this;
    const zero = builder.i32(0);
    if (hasBallots) this.clearBallots(builder.i32(1));
    if (hasVotes)
      builder.when(builder.compare("eq", this.thread(), 0), () => {
        for (const word of [0, 1]) builder.write(this.stamps, builder.i32(word), zero);
      });
    if (hasBallots || hasVotes) this.barrier();
  }

  /** Carries out a `barrier` instruction of any kind, for the invocations that are `active`. */
  meet({ immediate }: Value, [value, lane]: readonly Value[], active: Value): Value {
    const kind = MEETINGS[immediate];
    if (kind === "shuffle") return this.shuffle(value!, lane!, active);
    return kind === "ballot" ? this.ballot(this.builder.op("and", active, value)) : this.barrier();
  }

  /** Whether `condition` holds anywhere in the workgroup. It needs no clearing, which trapped invocations would not do. */
  any(condition: Value): Value {
    const { builder, stamps } = this;
    const stamp = this.count(stamps);
    const word = builder.op("and", stamp, 1);
    builder.when(condition, () =>
      builder.emit("update", "i32", [word, stamp], UPDATES.indexOf("plain_max_u"), stamps),
    );
    this.barrier();
    return builder.compare("eq", builder.read(stamps, word), stamp);
  }

  /** A lane that is inactive, or past the end of the workgroup, gives zero. */
  private shuffle(value: Value, lane: Value, active: Value): Value {
    const { builder, values } = this;
    const [size, thread, zero] = [this.grid.groupSize, this.thread(), builder.i32(0)];
    const start = builder.op("mul", builder.op("and", this.count(values), 1), size);
    builder.write(values, builder.op("add", start, thread), builder.select(active, value, zero));
    this.barrier();
    const first = builder.op("and", thread, -WARP_LANES);
    const source = builder.op("or", first, builder.op("and", lane, WARP_LANES - 1));
    if (size % WARP_LANES === 0) return builder.read(values, builder.op("add", start, source));
    const found = builder.read(values, builder.op("add", start, builder.op("min_u", source, size - 1)));
    return builder.select(builder.compare("lt_u", source, size), found, zero);
  }

  private ballot(condition: Value): Value {
    const { builder, ballots } = this;
    const count = this.count(ballots);
    const word = this.ballotWord(count);
    const bit = builder.op("shl", builder.i32(1), builder.op("and", this.thread(), WARP_LANES - 1));
    builder.when(condition, () =>
      builder.emit("update", "i32", [word, bit], UPDATES.indexOf("plain_or"), ballots),
    );
    this.clearBallots(builder.op("add", count, 1));
    this.barrier();
    return builder.read(ballots, word);
  }

  private clearBallots(count: Value): void {
    const { builder } = this;
    builder.when(builder.compare("eq", builder.op("and", this.thread(), WARP_LANES - 1), 0), () =>
      builder.write(this.ballots, this.ballotWord(count), builder.i32(0)),
    );
  }

  private ballotWord(count: Value): Value {
    const { builder } = this;
    const warp = builder.op("shr_u", this.thread(), Math.log2(WARP_LANES));
    return builder.op("add", builder.op("mul", builder.op("and", count, BALLOT_SETS - 1), this.warps), warp);
  }

  /** The number of this use of `array`, from 1. */
  private count(array: WordArray): Value {
    const { builder } = this;
    const counter = this.counts.get(array)!;
    builder.set(counter, builder.op("add", builder.get(counter), 1));
    return builder.get(counter);
  }

  private thread(): Value {
    return this.grid.builtin(this.builder, "local_index");
  }

  private barrier(): Value {
    return this.builder.emit("barrier", "void", []);
  }
}
