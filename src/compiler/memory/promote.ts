import { contains, inWords, overlapping } from "../base/spans.ts";
import type { Builder } from "../ir/builder.ts";
import { PASS, Rewriter, type Pass, type Rules } from "../ir/rewrite.ts";
import type { Span } from "../ir/subjects.ts";
import { constantOf, type IrFunction, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { simplify } from "../passes/simplify.ts";
import type { KernelFacts } from "../translate/translate.ts";
import { loadBytes, replaceBits, storeBytes, wordPositionOf, type WordMemory } from "./word-memory.ts";

/** The promoted function, and the words that it assumes no other access aliases. */
export interface Promotion {
  readonly code: IrFunction;
  readonly read: ReadonlySet<number>;
  readonly written: ReadonlySet<number>;
}

/**
 * Turns own memory at constant addresses into SSA values, like LLVM's mem2reg. With every call inlined, that covers
 * the stack frames. The caller must verify that no remaining access can reach the promoted words.
 */
export function promote(code: IrFunction, facts: KernelFacts, excluded: readonly Span[]): Promotion {
  const rewriter = new Rewriter(code);
  const promoter = new Promoter(rewriter.builder, facts, excluded);
  return { code: simplify(rewriter.run(promoter)), read: promoter.wordsRead, written: promoter.wordsWritten };
}

class Promoter implements Rules, WordMemory {
  readonly wordsRead: Set<number> = new Set();
  readonly wordsWritten: Set<number> = new Set();
  private readonly words: Map<number, Variable> = new Map();

  constructor(
    private readonly builder: Builder,
    private readonly facts: KernelFacts,
    private readonly excluded: readonly Span[],
  ) {}

  read(index: Value): Value {
    this.wordsRead.add(index.immediate);
    return this.builder.get(this.variableAt(index.immediate));
  }

  write(index: Value, word: Value): void {
    this.wordsWritten.add(index.immediate);
    this.builder.set(this.variableAt(index.immediate), word);
  }

  writeBits(index: Value, mask: Value, bits: Value): void {
    this.write(index, replaceBits(this.builder, this.read(index), mask, bits));
  }

  instruction(value: Value, args: Value[]): Value | void | Pass {
    if (value.op !== "load" && value.op !== "store") return PASS;
    const address = constantOf(args[0]!);
    if (address === undefined) return PASS;
    const { place = this.facts.memory, width } = value.subject;
    const bytes = { start: address, end: address + width };
    if (
      place.kind !== "own" ||
      !contains(place, bytes) ||
      overlapping(this.excluded, inWords(bytes)).length > 0
    ) {
      return PASS;
    }
    const position = wordPositionOf(this.builder, args[0]!, width, (divisor) => address % divisor);
    return value.op === "load"
      ? loadBytes(this.builder, this, position, width)
      : void storeBytes(this.builder, this, position, width, args[1]!);
  }

  private variableAt(index: number): Variable {
    const variable =
      this.words.get(index) ?? new Variable("i32", this.builder.i32(this.facts.image.word(index)));
    this.words.set(index, variable);
    return variable;
  }
}
