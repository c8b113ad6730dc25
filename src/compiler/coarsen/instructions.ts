import type { Builder } from "../ir/builder.ts";
import { hasEffect, isPure } from "../ir/operations.ts";
import { UPDATES, type Update, type WordArray } from "../ir/subjects.ts";
import { constantOf, type Block, type Value, type ValueOf } from "../ir/value.ts";
import { clampedIndex } from "../passes/clamp-accesses.ts";
import type { Copies, Mask } from "./copies.ts";

/** The atomics whose operands can be combined first, each with the operation that does it. */
// prettier-ignore
const COMBINABLE: Partial<Record<Update, "add" | "and" | "or" | "xor">> = {
  add: "add", sub: "add", and: "and", or: "or", xor: "xor", plain_add: "add", plain_and: "and", plain_or: "or",
};

/** Builds a block's instructions, each for every copy before the next. So the copies run in step, as a subgroup does. */
export class Instructions {
  private readonly locals: Map<WordArray, readonly WordArray[]> = new Map();

  constructor(
    private readonly builder: Builder,
    private readonly copies: Copies,
  ) {}

  /** A copy that is masked off still computes and loads, but has no effects. */
  build(block: Block, mask: Mask): void {
    const { builder, copies } = this;
    const isMasked = mask.some((runs) => constantOf(runs) !== 1);
    let writes: ValueOf<"write">[] = [];
    // Consecutive writes share one test of each copy's mask.
    const flush = (): void => {
      if (writes.length > 0)
        mask.forEach((runs, copy) =>
          builder.when(runs, () => writes.forEach((each) => this.copy(each, copy))),
        );
      writes = [];
    };
    for (const value of copies.bodyOf(block)) {
      if (value.op === "write" && isMasked) {
        writes.push(value);
        continue;
      }
      if (!isPure(value.op)) flush();
      const build = (copy: number): Value => this.copy(value, copy, isMasked);
      if (value.op === "update") this.update(value, mask);
      else if (value.op === "write") copies.each(build, this.isSameWrite(value) ? 1 : copies.count);
      else if (hasEffect(value.op)) builder.when(builder.anyOf(mask), () => build(0));
      else copies.define(value, copies.each(build, copies.widthOf(value)), mask);
    }
    flush();
  }

  private copy(value: Value, copy: number, isSpeculative: boolean = false): Value {
    const { builder } = this;
    builder.offset = value.offset;
    if (value.op === "input" && value.subject.kind === "copy") return builder.i32(copy);
    const args = this.operands(value, copy);
    if (value.op !== "read" && value.op !== "write") return builder.copy(value, args);
    const array = this.arrayOf(value.subject, copy);
    if (value.op === "write") return builder.write(array, args[0]!, args[1]!, value.immediate);
    // The branch that kept this index in range is gone. With a launch, robust access covers buffers.
    const isExposed =
      array.kind === "buffer" ? array.region.byteLength === undefined : array.kind !== "constants";
    const index = isSpeculative && isExposed ? clampedIndex(builder, value, args[0]!) : args[0]!;
    return builder.read(array, index, value.type, value.immediate);
  }

  private update(value: ValueOf<"update">, mask: Mask): void {
    const { builder, copies } = this;
    const { type } = value;
    const combiner = COMBINABLE[UPDATES[value.immediate]!];
    const indices = new Set(copies.each((copy) => this.operands(value, copy)[0]!));
    if (combiner && indices.size === 1 && !copies.used.has(value)) {
      builder.offset = value.offset;
      const neutral = builder.constant(type, combiner === "and" ? -1 : 0);
      const operand = mask
        .map((runs, copy) => builder.select(runs, this.operands(value, copy)[1]!, neutral))
        .reduce((all, each) => builder.op(combiner, all, each));
      return builder.when(builder.anyOf(mask), () => builder.copy(value, [...indices, operand]));
    }
    const results = mask.map((runs, copy) =>
      builder.choose(
        type,
        runs,
        () => this.copy(value, copy),
        () => builder.undefinedValue(type),
      ),
    );
    copies.define(value, results, mask);
  }

  private isSameWrite(value: ValueOf<"write">): boolean {
    const [first, ...others] = this.copies.each((copy) => this.operands(value, copy));
    return (
      value.subject.kind !== "local" && others.every((args) => args.every((each, at) => each === first![at]))
    );
  }

  private operands({ args, block }: Value, copy: number): Value[] {
    return args.map((operand) => this.copies.get(operand, block!, copy));
  }

  private arrayOf(array: WordArray, copy: number): WordArray {
    if (array.kind !== "local") return array;
    const arrays = this.locals.get(array) ?? this.copies.each(() => ({ ...array }));
    this.locals.set(array, arrays);
    return arrays[copy]!;
  }
}
