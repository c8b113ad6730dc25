import { interval, meet, unsigned } from "../analysis/interval.ts";
import { Ranges } from "../analysis/ranges.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { inWords, intersection, mergeSpans, overlapping } from "../ir/spans.ts";
import type { Span } from "../ir/subjects.ts";
import { ACCESSES, findValues, type AccessValue, type IrFunction } from "../ir/value.ts";
import { Notes } from "../kernel/notes.ts";
import { narrow } from "../passes/narrow.ts";
import type { KernelFacts } from "../translate/translate.ts";
import { combineAccesses } from "./combine-accesses.ts";
import { promote, type Promotion } from "./promote.ts";
import { resolvePointers } from "./resolve-pointers.ts";

/** After this many wrong guesses, nothing is promoted. */
const MOST_GUESSES = 3;
const EVERYTHING: Span = { start: 0, end: Infinity };

/** A kernel in which every access has a place. */
export interface PlacedKernel {
  readonly code: IrFunction;
  readonly facts: KernelFacts;
  readonly ranges: Ranges;
  /** The words that each access to the invocation's own memory can reach. */
  readonly reach: ReadonlyMap<AccessValue, Span>;
  readonly notes: Notes;
}

/**
 * Promotes stack frames first, since pointers and bounds often pass through them, and then checks
 * that guess against the accesses which remain.
 */
export function placeAccesses(code: IrFunction, facts: KernelFacts): PlacedKernel {
  if (!findOwnAccesses(code).some(({ args }) => args[0]!.op === "constant")) return place(code, facts);
  let excluded: Span[] = [];
  for (let guess = 1; ; guess++) {
    const outcome = tryPromotion(code, facts, excluded);
    if (!Array.isArray(outcome)) return outcome;
    excluded = guess < MOST_GUESSES ? mergeSpans([...excluded, ...outcome]) : [EVERYTHING];
  }
}

/** The kernel, or the words that the guess was wrong about. */
function tryPromotion(
  code: IrFunction,
  facts: KernelFacts,
  excluded: readonly Span[],
): PlacedKernel | Span[] {
  const promotion = promote(code, facts, excluded);
  const placed = place(promotion.code, facts);
  const conflicts = findConflicts(promotion, placed.reach);
  return conflicts.length > 0 ? conflicts : placed;
}

function findOwnAccesses(code: IrFunction): AccessValue[] {
  return findValues(code, ...ACCESSES).filter(({ subject }) => (subject.place?.kind ?? "own") === "own");
}

function place(code: IrFunction, facts: KernelFacts): PlacedKernel {
  const notes = new Notes();
  let current = resolvePointers(code, facts, notes);
  current = narrow(current, new Ranges(current, true));
  return measure(combineAccesses(current), facts, notes);
}

export function measure(code: IrFunction, facts: KernelFacts, notes: Notes): PlacedKernel {
  const ranges = new Ranges(code, true);
  const live = findLiveValues(code);
  const accesses = findOwnAccesses(code).filter(({ id }) => live[id]);
  return {
    code,
    facts,
    ranges,
    notes,
    reach: new Map(accesses.map((access) => [access, reachOf(access, ranges)])),
  };
}

/** An access outside its area has trapped already, or, without checks, may do anything that harms no one else. */
function reachOf(access: AccessValue, ranges: Ranges): Span {
  const { place, width } = access.subject;
  const area = place as Span;
  const { low, high } = unsigned(
    meet(ranges.at(access.args[0]!, access), interval(area.start, Math.max(area.start, area.end - width))),
  );
  return inWords(intersection(area, { start: low, end: high + width }));
}

/** The reach of each access that could see, or change, a promoted word. */
function findConflicts({ read, written }: Promotion, reach: ReadonlyMap<AccessValue, Span>): Span[] {
  const spansOf = (words: Iterable<number>): Span[] =>
    mergeSpans(
      [...words].map((start) => ({ start, end: start + 1 })),
      1,
    );
  const [changed, used] = [spansOf(written), spansOf([...read, ...written])];
  return [...reach].flatMap(([access, span]) =>
    overlapping(access.subject.write ? used : changed, span).length > 0 ? span : [],
  );
}
