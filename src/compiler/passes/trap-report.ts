import {
  DETAIL_SITE_STRIDE,
  DETAIL_SLOTS,
  DETAIL_WORDS,
  PRINT_CAPACITY,
  PRINT_COUNT_WORD,
  TALLY_WORDS,
  ZERO_WORD,
  layOutReport,
  type ReportLayout,
} from "../host/report-layout.ts";
import type { Builder } from "../ir/builder.ts";
import { UPDATES, type Print, type Update, type WordArray } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import type { Grid } from "../kernel/grid.ts";
import type { ReportSites } from "./report-sites.ts";

/** Builds the code that writes the report. */
export class ReportWriter {
  private readonly layout: ReportLayout;
  private readonly array: WordArray;

  constructor(
    private readonly builder: Builder,
    private readonly grid: Grid,
    private readonly sites: ReportSites,
  ) {
    this.layout = layOutReport(sites.trapSites.length, sites.printSites);
    this.array = { kind: "report", words: this.layout.words };
  }

  recordTrap(site: Value, detail: Value): void {
    const { builder } = this;
    const tally = builder.op("mul", site, TALLY_WORDS);
    this.update("plain_add", tally, builder.i32(1));
    if (this.sites.trapSites.length === 0) return;
    const invocation = this.grid.builtin(builder, "id");
    // The report starts as zeros, so the lowest invocation is kept as the maximum of the complements.
    const rank = builder.op("not", invocation);
    const highestBefore = this.update("plain_max_u", builder.op("add", tally, 1), rank);
    if (!this.sites.trapSites.some(({ access }) => access)) return;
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
    const { builder, layout } = this;
    const slot = this.update("plain_add", builder.i32(PRINT_COUNT_WORD), builder.i32(1));
    builder.when(builder.compare("lt_u", slot, PRINT_CAPACITY), () => {
      const heading = [this.grid.builtin(builder, "id"), builder.i32(this.sites.numberOf(print))];
      const start = builder.op("add", builder.op("mul", slot, layout.printRecordWords), layout.prints);
      [...heading, ...words].forEach((word, index) =>
        builder.write(this.array, builder.op("add", start, index), word),
      );
    });
  }

  /** A value that is always false, but that no driver can fold, because it comes from an atomic access. */
  readFalse(): Value {
    const { builder } = this;
    return builder.compare("ne", this.update("plain_or", builder.i32(ZERO_WORD), builder.i32(0)), 0);
  }

  private update(operation: Update, index: Value, operand: Value): Value {
    return this.builder.emit("update", "i32", [index, operand], UPDATES.indexOf(operation), this.array);
  }
}
