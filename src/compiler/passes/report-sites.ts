import type { PrintSite, TrapSite } from "../base/compiled-kernel.ts";
import { BET_LOST_SITE, FIRST_TRAP_SITE, NO_SITE, SCRATCH_EXHAUSTED_SITE } from "../host/report-layout.ts";
import type { Check, Print } from "../ir/subjects.ts";
import { findValues, type IrFunction } from "../ir/value.ts";
import { callersOf, positionOf } from "../kernel/notes.ts";

/** Numbers the places where a kernel can trap or print. */
export class ReportSites {
  readonly trapSites: TrapSite[] = [];
  readonly printSites: PrintSite[] = [];
  private readonly numbers: Map<Check | Print, number> = new Map();

  /** Some check can lose a bet. */
  bets: boolean = false;
  /** Some check ends an invocation with nothing to report. */
  finishesEarly: boolean = false;

  constructor(code: IrFunction) {
    const known = new Map<string, number>();
    for (const { op, subject: site } of findValues(code, "check", "print")) {
      if (this.numbers.has(site)) continue;
      const place = { position: positionOf(site.origin), callers: callersOf(site.origin) };
      if (op === "print") {
        this.numbers.set(
          site,
          this.printSites.push({ ...place, types: site.types, ...(site.text && { text: site.text }) }) - 1,
        );
        continue;
      }
      const { kind, origin, access, importName } = site;
      if (kind === "finished") {
        this.numbers.set(site, NO_SITE);
        this.finishesEarly = true;
        continue;
      }
      this.bets ||= kind === "bet-lost";
      const key = [
        kind,
        origin.offset,
        importName,
        access?.write,
        access?.buffer,
        access?.unit,
        ...place.callers.map(({ offset }) => offset),
      ].join();
      if (kind !== "scratch-exhausted" && kind !== "bet-lost" && !known.has(key)) {
        known.set(
          key,
          FIRST_TRAP_SITE +
            this.trapSites.push({
              kind,
              ...place,
              ...(access && { access }),
              ...(importName && { importName }),
            }) -
            1,
        );
      }
      this.numbers.set(
        site,
        known.get(key) ?? (kind === "bet-lost" ? BET_LOST_SITE : SCRATCH_EXHAUSTED_SITE),
      );
    }
  }

  numberOf(site: Check | Print): number {
    return this.numbers.get(site)!;
  }
}
