import {
  CALL_STACK_WORDS,
  DETAIL_SITE_STRIDE,
  DETAIL_SLOTS,
  DETAIL_WORDS,
  FIRST_TRAP_SITE,
  PRINT_CAPACITY,
  PRINT_COUNT_WORD,
  TALLY_WORDS,
  TRAP_CAPACITY,
  TRAP_RECORD_WORDS,
  ZERO_WORD,
  hasDetail,
  layOutReport,
  type ReportLayout,
} from "../host/report-layout.ts";
import type { Builder } from "../ir/builder.ts";
import { UPDATES, type Print, type Update, type WordArray } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import type { Grid } from "../kernel/grid.ts";
import type { ReportSites } from "./report-sites.ts";

/** Where an interpreter is. Each frame starts with the return address and the size of the caller's frame. */
export interface CallStack {
  readonly scratch: WordArray;
  /** The distance in the scratch buffer from one of the stack's words to the next, which is below it. */
  readonly stride: number;
  readonly address: Variable;
  /** The index of the running function's frame. */
  readonly frame: Variable;
}

/** Builds the code that writes the report. */
export class ReportWriter {
  private readonly layout: ReportLayout;
  private readonly array: WordArray;

  constructor(
    private readonly builder: Builder,
    private readonly grid: Grid,
    private readonly sites: ReportSites,
    /** Present for an interpreter. */
    private readonly stack?: CallStack,
  ) {
    this.layout = layOutReport(sites.trapSites.length, sites.printSites, stack !== undefined);
    this.array = { kind: "report", words: this.layout.words };
  }

  recordTrap(site: Value, detail: Value): void {
    const { builder } = this;
    const tally = builder.op("mul", site, TALLY_WORDS);
    this.update("plain_add", tally, builder.i32(1));
    if (this.sites.trapSites.length === 0 && !this.sites.bets) return;
    const invocation = this.grid.builtin(builder, "id");
    // The report starts as zeros, so the lowest invocation is kept as the maximum of the complements.
    const rank = builder.op("not", invocation);
    const highestBefore = this.update("plain_max_u", builder.op("add", tally, 1), rank);
    if (this.stack) {
      const isTrap = builder.compare("le_u", builder.i32(FIRST_TRAP_SITE), site);
      const { trapCount, traps } = this.layout;
      return builder.when(isTrap, () =>
        this.append(trapCount, TRAP_CAPACITY, traps, TRAP_RECORD_WORDS, [site, detail], []),
      );
    }
    if (!this.sites.trapSites.some(hasDetail)) return;
    builder.when(builder.compare("lt_u", highestBefore, rank), () => {
      const slot = builder.op(
        "rem_u",
        builder.op("add", invocation, builder.op("mul", site, DETAIL_SITE_STRIDE)),
        DETAIL_SLOTS,
      );
      const checksum = builder.op("xor", builder.op("xor", invocation, detail), site);
      const entry = builder.vector([invocation, detail, checksum, builder.i32(0)]);
      builder.write(
        this.array,
        builder.op("add", slot, this.layout.details / DETAIL_WORDS),
        entry,
        4 * DETAIL_WORDS,
      );
    });
  }

  recordPrint(print: Print, words: readonly Value[]): void {
    const { prints, printRecordWords } = this.layout;
    const site = this.builder.i32(this.sites.numberOf(print));
    const slot = this.append(PRINT_COUNT_WORD, PRINT_CAPACITY, prints, printRecordWords, [site], words);
    if (!print.text) return;
    const { builder } = this;
    const surplus = builder.op("sub", words[0]!, 1);
    const isDropped = builder.compare("le_u", builder.i32(PRINT_CAPACITY), slot);
    builder.when(builder.op("and", isDropped, builder.compare("ne", surplus, 0)), () =>
      this.update("plain_add", builder.i32(this.layout.droppedLines), surplus),
    );
  }

  /** A value that is always false, but that no driver can fold, because it comes from an atomic access. */
  readFalse(): Value {
    const { builder } = this;
    return builder.compare("ne", this.update("plain_or", builder.i32(ZERO_WORD), builder.i32(0)), 0);
  }

  /** Counts a record, and writes it if there is room: the invocation, the heading, any call stack, and the rest. Returns its number. */
  private append(
    counter: number,
    capacity: number,
    first: number,
    size: number,
    heading: readonly Value[],
    rest: readonly Value[],
  ): Value {
    const { builder, stack } = this;
    const slot = this.update("plain_add", builder.i32(counter), builder.i32(1));
    builder.when(builder.compare("lt_u", slot, capacity), () => {
      const fields = [this.grid.builtin(builder, "id"), ...heading];
      const start = builder.op("add", builder.op("mul", slot, size), first);
      const write = (words: readonly Value[], from: number): void =>
        words.forEach((word, index) =>
          builder.write(this.array, builder.op("add", start, from + index), word),
        );
      write(fields, 0);
      if (stack) this.writeCallStack(stack, builder.op("add", start, fields.length));
      write(rest, fields.length + (stack ? CALL_STACK_WORDS : 0));
    });
    return slot;
  }

  /** The outermost frame holds zeros, so the walk stays there. */
  private writeCallStack({ scratch, stride, ...running }: CallStack, start: Value): void {
    const { builder } = this;
    const [depth, address, frame] = [new Variable("i32"), new Variable("i32"), new Variable("i32")];
    builder.set(depth, builder.i32(0));
    builder.set(address, builder.get(running.address));
    builder.set(frame, builder.get(running.frame));
    builder.repeat(() => {
      const link = builder.get(frame);
      builder.write(this.array, builder.op("add", start, builder.get(depth)), builder.get(address));
      builder.set(address, builder.read(scratch, link));
      const callerRegisters = builder.read(scratch, builder.op("sub", link, stride));
      builder.set(frame, builder.op("add", link, builder.op("mul", callerRegisters, 2 * stride)));
      builder.set(depth, builder.op("add", builder.get(depth), 1));
      return builder.compare("lt_u", builder.get(depth), CALL_STACK_WORDS);
    });
  }

  private update(operation: Update, index: Value, operand: Value): Value {
    return this.builder.emit("update", "i32", [index, operand], UPDATES.indexOf(operation), this.array);
  }
}
