// memory/ maps WebAssembly's byte-addressed memory onto SPIR-V, which has only typed arrays and no general
// pointers. It works in two steps. This file finds each access's place (a buffer, workgroup memory or the
// invocation's own memory) and its reach (the words that it can touch). lower-memory.ts then picks the cheapest
// storage that is correct.

import { interval, meet, unsigned } from "../analysis/interval.ts";
import { Ranges } from "../analysis/ranges.ts";
import { inWords, intersection, mergeSpans, overlapping } from "../base/spans.ts";
import { findLiveValues } from "../ir/liveness.ts";
import type { Span } from "../ir/subjects.ts";
import { ACCESSES, findValues, type AccessValue, type IrFunction } from "../ir/value.ts";
import { Notes } from "../kernel/notes.ts";
import { narrow } from "../passes/narrow.ts";
import type { KernelFacts } from "../translate/translate.ts";
import { combineAccesses } from "./combine-accesses.ts";
import { promote, type Promotion } from "./promote.ts";
import { resolvePointers } from "./resolve-pointers.ts";

/** After this many promotions have conflicted with other accesses, nothing is promoted. */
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
 * Gives every access a place and a reach. Stack frames are promoted to SSA values first, since pointers and loop
 * bounds often pass through them. That is optimistic: if a remaining access may alias a promoted word, it starts
 * again with that access's reach excluded.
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

/** The placed kernel, or the spans that must not be promoted. */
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
  return tighten(resolvePointers(code, facts, notes), facts, notes);
}

/** Once every access has a place: drops the checks that cannot fail, and joins neighbouring accesses. */
export function tighten(code: IrFunction, facts: KernelFacts, notes: Notes): PlacedKernel {
  return measure(combineAccesses(narrow(code, new Ranges(code, true))), facts, notes);
}

/** Runs the range analysis, and finds the reach of each live access to own memory. */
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

/**
 * The words that an access can touch. They are clipped to its place: an access outside has already trapped or, with
 * checks off, may do anything that affects no other invocation.
 */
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
