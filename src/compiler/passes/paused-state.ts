import { scratchSlotsPerGroup, STATE_HEADER_WORDS } from "../host/dispatch-plan.ts";
import type { Builder } from "../ir/builder.ts";
import { UPDATES, type WordArray } from "../ir/subjects.ts";
import { findValues, type IrFunction, type Value, type ValueOf } from "../ir/value.ts";
import type { Grid } from "../kernel/grid.ts";

/**
 * The state buffer, which holds all that must outlive a dispatch. After the header, each workgroup has its
 * workgroup memory, and then its invocations' words side by side: the saved values, and the local arrays.
 */
export class PausedState {
  private readonly array: WordArray;
  private readonly slots: number;
  /** Where each array starts, among the group's words or the invocation's. */
  private readonly starts: Map<WordArray, number> = new Map();
  /** The buffer starts as zeros, so it holds a local array's words xor their first values, which these tables have. */
  private readonly initialTables: Map<WordArray, WordArray> = new Map();
  private readonly groupStart: Value;
  private readonly ownStart: Value;

  /** Call this in the entry block. The invocation's first `savedWords` are the caller's. */
  constructor(
    private readonly builder: Builder,
    grid: Grid,
    code: IrFunction,
    savedWords: number,
  ) {
    let [ownWords, sharedWords] = [savedWords, 0];
    for (const array of new Set(findValues(code, "read", "write", "update").map(({ subject }) => subject))) {
      if (array.kind === "shared") this.starts.set(array, (sharedWords += array.words) - array.words);
      if (array.kind !== "local") continue;
      const { initial } = array;
      this.starts.set(array, (ownWords += initial.length) - initial.length);
      if (initial.some((word) => word !== 0)) this.initialTables.set(array, { kind: "constants", initial });
    }
    this.slots = scratchSlotsPerGroup(grid);
    const groupWords = sharedWords + this.slots * ownWords;
    this.array = { kind: "state", bytesPerGroup: 4 * groupWords };
    const group = builder.op("div_u", builder.input({ kind: "scratch-slot" }), this.slots);
    this.groupStart = builder.op("add", builder.op("mul", group, groupWords), STATE_HEADER_WORDS);
    this.ownStart = builder.op(
      "add",
      builder.op("add", this.groupStart, sharedWords),
      grid.builtin(builder, "local_index"),
    );
  }

  read(word: number): Value {
    return this.builder.read(this.array, this.ownIndex(this.builder.i32(word)));
  }

  write(word: number, contents: Value): void {
    this.builder.write(this.array, this.ownIndex(this.builder.i32(word)), contents);
  }

  readHeader(word: Value): Value {
    return this.builder.read(this.array, word);
  }

  /** Raises a word of the header to `round`. */
  mark(word: Value, round: Value): void {
    this.builder.emit("update", "i32", [word, round], UPDATES.indexOf("plain_max_u"), this.array);
  }

  holds(array: WordArray): boolean {
    return this.starts.has(array);
  }

  /** Builds an access to a local array or to workgroup memory as one to this buffer. */
  access(
    { op, type, immediate, subject }: ValueOf<"read" | "write" | "update">,
    [element, ...operands]: Value[],
  ): Value {
    const { builder, array } = this;
    const word = builder.op("add", element!, this.starts.get(subject)!);
    const index = subject.kind === "shared" ? builder.op("add", this.groupStart, word) : this.ownIndex(word);
    const table = this.initialTables.get(subject);
    const flip = (contents: Value): Value =>
      table ? builder.op("xor", contents, builder.read(table, element!)) : contents;
    if (op === "update") return builder.emit(op, type, [index, ...operands], immediate, array);
    return op === "read" ? flip(builder.read(array, index)) : builder.write(array, index, flip(operands[0]!));
  }

  private ownIndex(word: Value): Value {
    return this.builder.op("add", this.builder.op("mul", word, this.slots), this.ownStart);
  }
}
