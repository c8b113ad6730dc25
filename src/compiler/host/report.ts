import type { KernelLayout, PrintSite, TrapSite } from "../base/compiled-kernel.ts";
import { CallStacks } from "./call-stacks.ts";
import { joinText } from "./printed-text.ts";
import {
  BET_LOST_SITE,
  CALL_STACK_WORDS,
  DETAIL_SITE_STRIDE,
  DETAIL_SLOTS,
  DETAIL_WORDS,
  FIRST_TRAP_SITE,
  LOOP_CUT_SITE,
  PRINT_CAPACITY,
  PRINT_COUNT_WORD,
  SCRATCH_EXHAUSTED_SITE,
  TALLY_WORDS,
  TRAP_CAPACITY,
  TRAP_RECORD_WORDS,
  hasDetail,
  reportLayoutOf,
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
  /** The code that it exited with. */
  readonly exitCode?: number;
}

/** A line of numbers, or of text. */
export interface PrintRecord {
  readonly site: PrintSite;
  readonly invocation: number;
  readonly values: readonly (number | bigint)[];
  /** A line of text has this, and no values. Its site is the one that began it. */
  readonly text?: string;
}

/** The reasons why a run may have no right answer. */
export interface Setbacks {
  /** Some invocation needed more scratch memory than its quota, so the results are incomplete. */
  readonly scratchExhausted: boolean;
  /** A speculative shader's assumption failed in some invocation, so the results are incomplete. */
  readonly betLost: boolean;
  /** The lowest invocation that lost a bet. */
  readonly betLostBy?: number;
  /** The driver cut some invocation's loops short, so the results are wrong, and the traps may be too. */
  readonly loopCut: boolean;
}

export interface KernelReport extends Setbacks {
  /** Lowest invocation first. */
  readonly traps: readonly TrapReport[];
  /** By invocation, and within one in the order of its calls. */
  readonly prints: readonly PrintRecord[];
  readonly droppedPrints: number;
}

/** Decodes the report binding after a run. A kernel without one has nothing to report: pass no words. */
export function readReport(layout: KernelLayout, words: Uint32Array = new Uint32Array()): KernelReport {
  const report = reportLayoutOf(layout);
  const stacks = layout.bytecode && new CallStacks(layout.bytecode);
  const countAt = (site: number): number => words[site * TALLY_WORDS] ?? 0;
  const lowestAt = (site: number): number => ~words[site * TALLY_WORDS + 1]! >>> 0;
  const traps = stacks
    ? readTrapRecords(layout, words, report, stacks)
    : layout.trapSites.flatMap((site, index) => {
        const number = FIRST_TRAP_SITE + index;
        if (countAt(number) === 0) return [];
        const detail = hasDetail(site) ? readDetail(words, report, number, lowestAt(number)) : undefined;
        return trapAt(site, lowestAt(number), countAt(number), detail);
      });
  const printCount = words[PRINT_COUNT_WORD] ?? 0;
  const records = readPrints(layout, words, report, Math.min(printCount, PRINT_CAPACITY), stacks);
  const dropped = Math.max(0, printCount - PRINT_CAPACITY);
  const hasText = layout.printSites.some(({ text }) => text);
  return {
    traps: mergeTraps(traps),
    prints: hasText ? joinText(records, dropped > 0) : records,
    droppedPrints: (dropped + (hasText ? (words[report.droppedLines] ?? 0) : 0)) >>> 0,
    ...readSetbacks(words),
  };
}

/** Needs only the first words of the report. */
export function readSetbacks(words: Uint32Array): Setbacks {
  const happened = (site: number): boolean => (words[site * TALLY_WORDS] ?? 0) > 0;
  return {
    scratchExhausted: happened(SCRATCH_EXHAUSTED_SITE),
    betLost: happened(BET_LOST_SITE),
    ...(happened(BET_LOST_SITE) && { betLostBy: ~words[BET_LOST_SITE * TALLY_WORDS + 1]! >>> 0 }),
    loopCut: happened(LOOP_CUT_SITE),
  };
}

export function gaveUp({ scratchExhausted, betLost, loopCut }: Setbacks): boolean {
  return scratchExhausted || betLost || loopCut;
}

export const NOTHING_REPORTED: KernelReport = {
  traps: [],
  prints: [],
  droppedPrints: 0,
  ...readSetbacks(new Uint32Array()),
};

/** One report for several dispatches of a kernel, which need not have been of the same shader. */
export function mergeReports(first: KernelReport, second: KernelReport): KernelReport {
  const prints = second.prints.length > 0 ? [...first.prints, ...second.prints] : first.prints;
  return {
    traps: mergeTraps([...first.traps, ...second.traps]),
    prints: prints.length > PRINT_CAPACITY ? prints.slice(0, PRINT_CAPACITY) : prints,
    droppedPrints: first.droppedPrints + second.droppedPrints + Math.max(0, prints.length - PRINT_CAPACITY),
    scratchExhausted: first.scratchExhausted || second.scratchExhausted,
    betLost: first.betLost || second.betLost,
    betLostBy: first.betLostBy ?? second.betLostBy,
    loopCut: first.loopCut || second.loopCut,
  };
}

/** One report for each place and kind of trap, with the lowest invocation first. */
export function mergeTraps(traps: readonly TrapReport[]): TrapReport[] {
  const merged = new Map<string, TrapReport>();
  for (const trap of traps.toSorted((a, b) => a.invocation - b.invocation)) {
    const { kind, position, callers, access, importName } = trap.site;
    const key = [
      kind,
      importName,
      access?.write,
      access?.buffer,
      ...[position, ...callers].map(({ offset }) => offset),
    ].join();
    const lowest = merged.get(key);
    merged.set(key, lowest ? { ...lowest, count: lowest.count + trap.count } : trap);
  }
  return [...merged.values()];
}

function trapAt(site: TrapSite, invocation: number, count: number, detail: number | undefined): TrapReport {
  if (site.kind === "exit" && detail !== undefined) return { site, invocation, count, exitCode: detail | 0 };
  if (!site.access || detail === undefined) return { site, invocation, count };
  const offset = detail * (site.access.unit ?? 1);
  return {
    site,
    invocation,
    count,
    address: site.access.buffer === undefined ? offset : signedOffset(offset, site),
  };
}

function readTrapRecords(
  layout: KernelLayout,
  words: Uint32Array,
  report: ReportLayout,
  stacks: CallStacks,
): TrapReport[] {
  return Array.from({ length: Math.min(words[report.trapCount] ?? 0, TRAP_CAPACITY) }, (_, index) => {
    const start = report.traps + index * TRAP_RECORD_WORDS;
    const site = stacks.locate(layout.trapSites[words[start + 1]! - FIRST_TRAP_SITE]!, words, start + 3);
    return trapAt(site, words[start]!, 1, words[start + 2]);
  });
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
  stacks: CallStacks | undefined,
): PrintRecord[] {
  const records = Array.from({ length: count }, (_, index): PrintRecord => {
    const start = report.prints + index * report.printRecordWords;
    const handler = layout.printSites[words[start + 1]!]!;
    const site = stacks?.locate(handler, words, start + 2) ?? handler;
    let next = start + 2 + (stacks ? CALL_STACK_WORDS : 0);
    const values = site.types.map((type) =>
      decodeScalar(type, words.subarray(next, (next += wordCount(type)))),
    );
    return { site, invocation: words[start]!, values };
  });
  return records.sort((a, b) => a.invocation - b.invocation);
}
