import type { KernelLayout, PrintSite, TrapSite } from "../base/compiled-kernel.ts";
import { wordCount } from "./scalars.ts";

/**
 * The report is an array of words, all zero before a run:
 *
 * - a tally for each site: how many invocations ended there, and the complement of the lowest one.
 *   Site 0 counts the calls of `print`, three more are the host's business, and the trap sites follow.
 * - a hash table of (invocation, detail, their xor with the site, 0), written as a vector by each invocation that was
 *   the lowest so far. The xor exposes an entry that two invocations wrote at once.
 * - for a kernel that prints text, how many more lines than records were dropped, which may be negative.
 * - for an interpreter, whose sites say nothing of where it was, a count and then the trap records: invocation, trap
 *   site, detail, call stack.
 * - the print records: invocation, print site, an interpreter's call stack, values.
 */
export const PRINT_COUNT_WORD = 0;
/** Stays zero. */
export const ZERO_WORD = 1;
/** Stands for an invocation that ended early with nothing to report. It has no tally. */
export const NO_SITE = 0;
export const SCRATCH_EXHAUSTED_SITE = 1;
export const LOOP_CUT_SITE = 2;
export const BET_LOST_SITE = 3;
export const FIRST_TRAP_SITE = 4;
export const TALLY_WORDS = 2;
export const DETAIL_SLOTS = 256;
export const DETAIL_WORDS = 4;
/** Spreads the sites that neighbouring invocations hit over the detail table. */
export const DETAIL_SITE_STRIDE = 97;
export const PRINT_CAPACITY = 65536;

/** An interpreter's dispatch has no more invocations than this, so each one's trap has a record. */
export const TRAP_CAPACITY = 8192;
/** A call stack is the running instruction's address and then the return addresses, with zeros after the last. */
export const CALL_STACK_WORDS = 14;
export const TRAP_RECORD_WORDS = 3 + CALL_STACK_WORDS;

/** Whether a trap comes with a detail: the address of an access, or the code of an exit. */
export function hasDetail({ kind, access }: { kind: string; access?: TrapSite["access"] }): boolean {
  return access !== undefined || kind === "exit";
}

export interface ReportLayout {
  readonly details: number;
  readonly droppedLines: number;
  readonly trapCount: number;
  /** Only the words before this need to be zero. */
  readonly traps: number;
  readonly prints: number;
  readonly printRecordWords: number;
  readonly words: number;
}

export function layOutReport(
  trapSiteCount: number,
  printSites: readonly PrintSite[],
  isInterpreter: boolean = false,
): ReportLayout {
  const details = Math.ceil(((FIRST_TRAP_SITE + trapSiteCount) * TALLY_WORDS) / DETAIL_WORDS) * DETAIL_WORDS;
  const droppedLines = details + DETAIL_SLOTS * DETAIL_WORDS;
  const trapCount = droppedLines + Number(printSites.some(({ text }) => text));
  const traps = trapCount + Number(isInterpreter);
  const prints = traps + (isInterpreter ? TRAP_CAPACITY * TRAP_RECORD_WORDS : 0);
  const heading = 2 + (isInterpreter ? CALL_STACK_WORDS : 0);
  const printRecordWords = printSites.reduce(
    (most, { types }) =>
      Math.max(
        most,
        types.reduce((sum, type) => sum + wordCount(type), heading),
      ),
    0,
  );
  return {
    details,
    droppedLines,
    trapCount,
    traps,
    prints,
    printRecordWords,
    words: prints + PRINT_CAPACITY * printRecordWords,
  };
}

export function reportLayoutOf({ trapSites, printSites, bytecode }: KernelLayout): ReportLayout {
  return layOutReport(trapSites.length, printSites, bytecode !== undefined);
}
