import type { PrintSite } from "../base/compiled-kernel.ts";
import { wordCount } from "./scalars.ts";

/**
 * The report is an array of words, all zero before a run:
 *
 * - a tally for each site: how many invocations ended there, and the complement of the lowest one.
 *   Site 0 counts the calls of `print`, three more are the host's business, and the trap sites follow.
 * - a hash table of (invocation, detail, their xor with the site, 0), written as a vector by each invocation that was
 *   the lowest so far. The xor exposes an entry that two invocations wrote at once.
 * - the print records: invocation, print site, values.
 */
export const PRINT_COUNT_WORD = 0;
/** Stays zero. */
export const ZERO_WORD = 1;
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

export interface ReportLayout {
  readonly details: number;
  readonly prints: number;
  readonly printRecordWords: number;
  readonly words: number;
}

export function layOutReport(trapSiteCount: number, printSites: readonly PrintSite[]): ReportLayout {
  const details = Math.ceil(((FIRST_TRAP_SITE + trapSiteCount) * TALLY_WORDS) / DETAIL_WORDS) * DETAIL_WORDS;
  const prints = details + DETAIL_SLOTS * DETAIL_WORDS;
  const printRecordWords = printSites.reduce(
    (most, { types }) =>
      Math.max(
        most,
        types.reduce((sum, type) => sum + wordCount(type), 2),
      ),
    0,
  );
  return { details, prints, printRecordWords, words: prints + PRINT_CAPACITY * printRecordWords };
}
