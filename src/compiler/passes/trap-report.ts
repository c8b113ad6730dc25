import type { PrintSite, TrapSite } from "../compiled-kernel.ts";
import type { Position } from "../errors.ts";
import {
  DETAIL_SITE_STRIDE,
  DETAIL_SLOTS,
  DETAIL_WORDS,
  FIRST_TRAP_SITE,
  PRINT_CAPACITY,
  PRINT_COUNT_WORD,
  SCRATCH_EXHAUSTED_SITE,
  TALLY_WORDS,
  layOutReport,
  type ReportLayout,
} from "../host/report-layout.ts";
import type { Builder } from "../ir/builder.ts";
import { UPDATES, type Origin, type Print, type Trap, type Update, type WordArray } from "../ir/subjects.ts";
import { findValues, type IrFunction, type Value } from "../ir/value.ts";
import type { Grid } from "../kernel/grid.ts";
import { positionOf } from "../kernel/notes.ts";

/** Numbers a kernel's trap and print sites, and builds the code that writes the report. */
export class ReportWriter {
  readonly trapSites: TrapSite[] = [];
  readonly printSites: PrintSite[];
  private readonly trapNumbers: Map<Trap, number> = new Map();
  private readonly printNumbers: ReadonlyMap<Print, number>;
  private readonly layout: ReportLayout;
  private readonly array: WordArray;

  constructor(
    private readonly builder: Builder,
    private readonly grid: Grid,
    code: IrFunction,
  ) {
    const known = new Map<string, number>();
    for (const { subject } of findValues(code, ({ op }) => op === "check")) {
      const trap = subject as Trap;
      const { kind, origin, access } = trap;
      if (kind === "scratch-exhausted") continue;
      const site: TrapSite = {
        kind,
        position: positionOf(origin),
        callers: callersOf(origin),
        ...(access && { access }),
      };
      const key = [
        kind,
        origin.offset,
        access?.write,
        access?.buffer,
        ...site.callers.map(({ offset }) => offset),
      ].join();
      if (!known.has(key)) known.set(key, FIRST_TRAP_SITE + this.trapSites.push(site) - 1);
      this.trapNumbers.set(trap, known.get(key)!);
    }
    const prints = findValues(code, ({ op }) => op === "print").map(({ subject }) => subject as Print);
    this.printNumbers = new Map(prints.map((print, index) => [print, index]));
    this.printSites = prints.map(({ origin, types }) => ({
      position: positionOf(origin),
      callers: callersOf(origin),
      types,
    }));
    this.layout = layOutReport(this.trapSites.length, this.printSites);
    this.array = { kind: "report", words: this.layout.words };
  }

  siteOf(trap: Trap): number {
    return this.trapNumbers.get(trap) ?? SCRATCH_EXHAUSTED_SITE;
  }

  recordTrap(site: Value, detail: Value): void {
    const { builder } = this;
    const tally = builder.op("mul", site, TALLY_WORDS);
    this.update("plain_add", tally, builder.i32(1));
    if (this.trapSites.length === 0) return;
    const invocation = this.grid.builtin(builder, "id");
    const rank = builder.op("not", invocation);
    const highestBefore = this.update("plain_max_u", builder.op("add", tally, 1), rank);
    if (!this.trapSites.some(({ access }) => access)) return;
    builder.when(builder.compare("lt_u", highestBefore, rank), () => {
      const slot = builder.op(
        "rem_u",
        builder.op("add", invocation, builder.op("mul", site, DETAIL_SITE_STRIDE)),
        DETAIL_SLOTS,
      );
      const checksum = builder.op("xor", builder.op("xor", invocation, detail), site);
      this.writeRecord(this.layout.details, slot, DETAIL_WORDS, [invocation, detail, checksum]);
    });
  }

  recordPrint(print: Print, words: readonly Value[]): void {
    const { builder, layout } = this;
    const slot = this.update("plain_add", builder.i32(PRINT_COUNT_WORD), builder.i32(1));
    builder.when(builder.compare("lt_u", slot, PRINT_CAPACITY), () => {
      const heading = [this.grid.builtin(builder, "id"), builder.i32(this.printNumbers.get(print)!)];
      this.writeRecord(layout.prints, slot, layout.printRecordWords, [...heading, ...words]);
    });
  }

  private update(operation: Update, index: Value, operand: Value): Value {
    return this.builder.emit("update", "i32", [index, operand], UPDATES.indexOf(operation), this.array);
  }

  private writeRecord(table: number, slot: Value, stride: number, words: readonly Value[]): void {
    const { builder } = this;
    words.forEach((word, index) =>
      builder.emit(
        "write",
        "void",
        [builder.op("add", builder.op("mul", slot, stride), table + index), word],
        4,
        this.array,
      ),
    );
  }
}

function callersOf(origin: Origin): Position[] {
  const callers: Position[] = [];
  for (let caller = origin.caller; caller; caller = caller.caller) callers.push(positionOf(caller));
  return callers;
}
