import type { KernelLayout, PrintSite, TrapSite } from "../base/compiled-kernel.ts";
import {
  BET_LOST_SITE,
  DETAIL_SITE_STRIDE,
  DETAIL_SLOTS,
  DETAIL_WORDS,
  FIRST_TRAP_SITE,
  LOOP_CUT_SITE,
  PRINT_CAPACITY,
  PRINT_COUNT_WORD,
  SCRATCH_EXHAUSTED_SITE,
  TALLY_WORDS,
  layOutReport,
  type ReportLayout,
} from "./report-layout.ts";
import { decodeScalar, wordCount } from "./scalars.ts";

export interface TrapReport {
  readonly site: TrapSite;
  /** The lowest invocation that trapped here. */
  readonly invocation: number;
  readonly count: number;
  /** Where that invocation's access began: a byte of the buffer (negative before it), or an address. */
  readonly address?: number;
}

export interface PrintRecord {
  readonly site: PrintSite;
  readonly invocation: number;
  readonly values: readonly (number | bigint)[];
}

export interface KernelReport {
  /** Lowest invocation first. */
  readonly traps: readonly TrapReport[];
  /** By invocation, and within one in the order of its calls. */
  readonly prints: readonly PrintRecord[];
  readonly droppedPrints: number;
  /** Some invocation needed more scratch memory than its quota, so the results are incomplete. */
  readonly scratchExhausted: boolean;
  /** A speculative shader's assumption failed in some invocation, so the results are incomplete. */
  readonly betLost: boolean;
  /** The driver cut some invocation's loops short, so the results are wrong, and the traps may be too. */
  readonly loopCut: boolean;
}

/** Decodes the report binding after a run. A kernel without one has nothing to report: pass no words. */
export function readReport(layout: KernelLayout, words: Uint32Array = new Uint32Array()): KernelReport {
  const report = layOutReport(layout.trapSites.length, layout.printSites);
  const countAt = (site: number): number => words[site * TALLY_WORDS] ?? 0;
  const traps = layout.trapSites.flatMap((site, index): TrapReport[] => {
    const number = FIRST_TRAP_SITE + index;
    if (countAt(number) === 0) return [];
    const invocation = ~words[number * TALLY_WORDS + 1]! >>> 0;
    const reported = site.access && readDetail(words, report, number, invocation);
    const detail = reported && reported * (site.access?.unit ?? 1);
    const address =
      detail !== undefined && site.access?.buffer !== undefined ? signedOffset(detail, site) : detail;
    return [{ site, invocation, count: countAt(number), ...(address === undefined ? {} : { address }) }];
  });
  const printCount = words[PRINT_COUNT_WORD] ?? 0;
  return {
    traps: traps.sort((a, b) => a.invocation - b.invocation),
    prints: readPrints(layout, words, report, Math.min(printCount, PRINT_CAPACITY)),
    droppedPrints: Math.max(0, printCount - PRINT_CAPACITY),
    scratchExhausted: countAt(SCRATCH_EXHAUSTED_SITE) > 0,
    betLost: countAt(BET_LOST_SITE) > 0,
    loopCut: countAt(LOOP_CUT_SITE) > 0,
  };
}

/** Offsets wrap at 32 bits. One that is closer to the buffer's start from below than to its end is negative. */
function signedOffset(offset: number, site: TrapSite): number {
  return 2 ** 32 - offset < offset - (site.access?.byteLength ?? 0) ? offset - 2 ** 32 : offset;
}

/** The address that `invocation` recorded for its trap; undefined if another invocation overwrote the entry. */
function readDetail(
  words: Uint32Array,
  report: ReportLayout,
  site: number,
  invocation: number,
): number | undefined {
  const start = report.details + ((invocation + site * DETAIL_SITE_STRIDE) % DETAIL_SLOTS) * DETAIL_WORDS;
  const [writer, detail = 0, checksum] = words.subarray(start, start + DETAIL_WORDS);
  return writer === invocation && checksum === (invocation ^ detail ^ site) >>> 0 ? detail : undefined;
}

function readPrints(
  layout: KernelLayout,
  words: Uint32Array,
  report: ReportLayout,
  count: number,
): PrintRecord[] {
  const records = Array.from({ length: count }, (_, index): PrintRecord => {
    const start = report.prints + index * report.printRecordWords;
    const site = layout.printSites[words[start + 1]!]!;
    let next = start + 2;
    const values = site.types.map((type) =>
      decodeScalar(type, words.subarray(next, (next += wordCount(type)))),
    );
    return { site, invocation: words[start]!, values };
  });
  return records.sort((a, b) => a.invocation - b.invocation);
}
