import { lengthOf } from "../base/spans.ts";
import {} from "../host/dispatch-plan.ts";
import type { Builder } from "../ir/builder.ts";
import type { Origin, Span } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { clampedPosition } from "./local-memory.ts";
import type { Scratch } from "./scratch.ts";
import { replaceBits, type WordMemory } from "./word-memory.ts";

/** The words in a page, and the entries in a table of pages. */
export const PAGE_WORDS = 64;
const PAGE_BITS = Math.log2(PAGE_WORDS);
const LARGEST_ROOT = 256;

/** A radix tree of pages over some span of words. */
export interface PageTable {
  readonly span: Span;
  /** Where the root is in scratch memory: just after the page of zeros. */
  readonly root: number;
  readonly rootWords: number;
  /** The steps from the root to a word. */
  readonly levels: number;
}

export function pageTableFor(span: Span): PageTable {
  let [rootWords, levels] = [lengthOf(span), 0];
  do {
    rootWords = Math.ceil(rootWords / PAGE_WORDS);
    levels++;
  } while (rootWords > LARGEST_ROOT);
  return { span, root: PAGE_WORDS, rootWords, levels };
}

/**
 * The general case of own memory: pages in the scratch buffer, allocated on their first write. A page stores each
 * word xor its initial value, so a zeroed page needs no initialisation. A missing table entry is zero, and so
 * points to the zeros at the start of the scratch buffer, which lets a read walk the table without branching.
 */
export class PagedMemory implements WordMemory {
  constructor(
    private readonly builder: Builder,
    private readonly scratch: Scratch,
    private readonly table: PageTable,
    private readonly initialWord: (index: Value) => Value,
    private readonly origin: Origin,
  ) {}

  read(index: Value): Value {
    const { builder, scratch } = this;
    const word = this.digits(index).reduce(
      (page, digit) => scratch.read(builder.op("add", page, digit)),
      builder.i32(this.table.root),
    );
    return builder.op("xor", word, this.initialWord(index));
  }

  write(index: Value, word: Value): void {
    const { builder } = this;
    this.scratch.write(
      this.walk(index, builder.bool(true)),
      builder.op("xor", word, this.initialWord(index)),
    );
  }

  writeBits(index: Value, mask: Value, bits: Value): void {
    this.change(index, mask, bits, this.builder.bool(true));
  }

  merge(index: Value, mask: Value, bits: Value): Value {
    return this.change(index, mask, bits, this.builder.compare("ne", mask, 0));
  }

  /** Gives the word, and replaces its masked bits where `writes` holds. */
  private change(index: Value, mask: Value, bits: Value, writes: Value): Value {
    const { builder, scratch } = this;
    const slot = this.walk(index, writes);
    const [initial, stored] = [this.initialWord(index), scratch.read(slot)];
    const changed = replaceBits(
      builder,
      stored,
      mask,
      builder.op("xor", bits, builder.op("and", initial, mask)),
    );
    builder.when(writes, () => scratch.write(slot, changed));
    return builder.op("xor", stored, initial);
  }

  /** The word's index in the root, in each table below that, and in its page. */
  private digits(index: Value): Value[] {
    const { builder } = this;
    const { span, levels } = this.table;
    const position = clampedPosition(builder, index, span);
    return Array.from({ length: levels + 1 }, (_, level) => {
      const digit = builder.op("shr_u", position, (levels - level) * PAGE_BITS);
      return level === 0 ? digit : builder.op("and", digit, PAGE_WORDS - 1);
    });
  }

  /**
   * The word's index in the scratch buffer, after allocating any missing pages. Table entries are written whether
   * or not they are new, which avoids branches.
   */
  private walk(index: Value, makesPages: Value): Value {
    const { builder, scratch } = this;
    const [first, ...others] = this.digits(index);
    const links: [entry: Value, page: Value][] = [];
    let found = builder.op("add", first!, this.table.root);
    let slot = found;
    for (const digit of others) {
      const existing = scratch.read(found);
      const isMissing = builder.op("and", builder.compare("eq", existing, 0), makesPages);
      const page = builder.select(isMissing, scratch.allocate(PAGE_WORDS, isMissing), existing);
      links.push([slot, page]);
      found = builder.op("add", existing, digit);
      slot = builder.op("add", page, digit);
    }
    scratch.checkRoom(this.origin);
    builder.when(makesPages, () => links.forEach(([entry, page]) => scratch.write(entry, page)));
    return slot;
  }
}
