import { contains, lengthOf, mergeSpans, overlapping, overlaps } from "../base/spans.ts";
import type { Builder } from "../ir/builder.ts";
import type { Origin, Span } from "../ir/subjects.ts";
import type { AccessValue } from "../ir/value.ts";
import type { Notes } from "../kernel/notes.ts";
import { findStackFrames } from "../kernel/stack-frames.ts";
import { findFirstReads } from "./first-reads.ts";
import { InitialWords } from "./initial-words.ts";
import { chooseFilling, isWithin, LocalMemory, type Filling } from "./local-memory.ts";
import { PAGE_WORDS, PagedMemory, pageTableFor, type PageTable } from "./paged-memory.ts";
import type { PlacedKernel } from "./place-accesses.ts";
import type { ScratchNeeds } from "../base/compiled-kernel.ts";
import { Scratch } from "./scratch.ts";
import type { WordMemory } from "./word-memory.ts";

/**
 * The most words that an invocation keeps in local arrays. Drivers spill larger arrays to device memory, at their
 * full size.
 */
export const LOCAL_WORDS = 2048;
/**
 * A read with a wide reach tests its address against every array, so beyond this many, neighbouring arrays are
 * merged.
 */
const MOST_ARRAYS = 8;

/** A span of words that some access may write. It is a local array, or else paged. */
interface Segment extends Span {
  readonly local?: LocalMemory;
}

/** What a kernel keeps in scratch memory besides pages. */
export interface ScratchUses {
  readonly heapWords: number;
  /** Of a recursive call, in words. */
  readonly largestFrame: number;
  readonly hasInterpreterStack: boolean;
}

/** What the first quota has room for. A kernel that needs more is run again with more. */
const FIRST_FRAMES = 8;
const FIRST_PAGES = 3;
const FIRST_INTERPRETER_WORDS = 1536;

function scratchNeeds(
  pageTableWords: number,
  { heapWords, largestFrame, hasInterpreterStack }: ScratchUses,
): ScratchNeeds {
  const growing =
    FIRST_FRAMES * largestFrame +
    (pageTableWords > 0 ? FIRST_PAGES * PAGE_WORDS : 0) +
    (hasInterpreterStack ? FIRST_INTERPRETER_WORDS : 0);
  return {
    leastQuota: 4 * (pageTableWords + heapWords + growing),
    ...(growing === 0 && { isFixed: true }),
    ...(pageTableWords + heapWords === 0 && !hasInterpreterStack && { mayBeDirty: true }),
  };
}

/** Decides where the invocation's own words live: in constant tables, in local arrays, or in pages. */
export class OwnMemory {
  readonly scratch: Scratch;
  /** Where the packed memory starts in scratch memory. */
  readonly heapStart: number;
  private readonly segments: readonly Segment[];
  private readonly pages: PageTable | undefined;
  private readonly initial: InitialWords;
  private readonly reach: PlacedKernel["reach"];

  /** Call this in the entry block. Where invocations pause, local arrays move to a buffer that the host zeroes. */
  constructor(
    private readonly builder: Builder,
    kernel: PlacedKernel,
    private readonly notes: Notes,
    uses: ScratchUses,
    pauses: boolean,
  ) {
    const { facts, reach } = kernel;
    this.reach = reach;
    const written = writtenSpans(reach);
    const paged = choosePagedSpan(written);
    const locals = written.filter((span) => !paged || !overlaps(span, paged));
    const canBind = facts.request.threads !== undefined;
    const fillings = pauses ? locals.map(() => "none" as const) : chooseFillings(kernel, locals, notes);
    this.segments = [
      ...locals.map((span, at) => ({
        ...span,
        local: new LocalMemory(builder, span, facts.image.words(span), fillings[at]!, (index) =>
          this.initial.read(index, span),
        ),
      })),
      ...(paged ? [paged] : []),
    ].sort((a, b) => a.start - b.start);
    this.pages = paged && pageTableFor(paged);
    const pageTableWords = this.pages ? this.pages.root + this.pages.rootWords : 0;
    this.heapStart = pageTableWords;
    this.scratch = new Scratch(
      builder,
      facts.grid,
      pageTableWords + uses.heapWords,
      scratchNeeds(pageTableWords, uses),
    );
    const readsInitial = [...reach.values()].filter(
      (span) => !overlapping(this.segments, span).some((segment) => segment.local && contains(segment, span)),
    );
    const filled = this.segments.filter(
      ({ local }) => local?.filling === "loop" || local?.filling === "lazily",
    );
    this.initial = new InitialWords(builder, facts.image, [...readsInitial, ...filled], canBind);
  }

  /** Runs the loops that give local arrays their first contents. */
  fillArrays(): void {
    for (const { local } of this.segments) if (local?.filling === "loop") local.fill();
  }

  /** The first word of the array that one access reads or writes. */
  originFor(access: AccessValue): number {
    const reach = this.reach.get(access)!;
    return overlapping(this.segments, reach).find((segment) => contains(segment, reach))?.start ?? 0;
  }

  /**
   * The storage for one access: a single segment if its reach fits in one, or else a run-time choice among those it
   * overlaps.
   */
  for(access: AccessValue): WordMemory {
    const { builder } = this;
    const reach = this.reach.get(access)!;
    const { origin } = access.subject;
    const parts = overlapping(this.segments, reach).map((segment) => ({
      segment,
      memory: segment.local ?? this.paged(reach, origin),
    }));
    if (parts[0] && contains(parts[0].segment, reach)) return parts[0].memory;
    return {
      read: (index) =>
        parts.reduce(
          (otherwise, { segment, memory }) =>
            builder.select(isWithin(builder, index, segment), memory.read(index), otherwise),
          this.initial.read(index, reach),
        ),
      // The segments cover every write's reach, so a write gets here only if it is always out of bounds.
      write: () => undefined,
      writeBits: () => undefined,
    };
  }

  private paged(reach: Span, origin: Origin): WordMemory {
    const message =
      "this access goes through pages in device memory, because the kernel writes its own memory at addresses with no small bound";
    this.notes.add("slow-access", message, origin, true);
    return new PagedMemory(
      this.builder,
      this.scratch,
      this.pages!,
      (index) => this.initial.read(index, reach),
      origin,
    );
  }
}

/** How each of the local arrays gets its first contents, if it needs any. */
function chooseFillings(kernel: PlacedKernel, locals: readonly Span[], notes: Notes): Filling[] {
  const { request, image } = kernel.facts;
  const readFirst = findFirstReads(kernel, locals);
  const frames =
    request.checks || readFirst.size === 0 ? undefined : findStackFrames(request.module, request.entry.index);
  return locals.map((span) => {
    if (!readFirst.has(span)) return "none";
    const accesses = [...kernel.reach].flatMap(([access, words]) =>
      overlaps(words, span) ? access.subject : [],
    );
    if (frames && contains(frames, span)) {
      const message =
        "with checks off, stack arrays are not zeroed, so an element that is read before it is written may hold anything";
      notes.add("assumption", message, (accesses.find(({ write }) => !write) ?? accesses[0]!).origin);
      return "none";
    }
    return chooseFilling(
      image.words(span),
      request.threads !== undefined,
      request.guidance.fillsEagerly ? Infinity : accesses.filter(({ write }) => write).length,
    );
  });
}

/** How many of the accesses go through pages, and how many index a local array. */
export function countSlowAccesses(reach: ReadonlyMap<AccessValue, Span>): { paged: number; local: number } {
  const written = writtenSpans(reach);
  const pagedSpan = choosePagedSpan(written);
  const spans = [...reach.values()].filter((span) => overlapping(written, span).length > 0);
  const paged = spans.filter((span) => pagedSpan && overlaps(span, pagedSpan)).length;
  return { paged, local: spans.length - paged };
}

/** Whether the words that may be written are too many for local arrays. */
export function needsPages(reach: ReadonlyMap<AccessValue, Span>): boolean {
  return choosePagedSpan(writtenSpans(reach)) !== undefined;
}

function totalLength(spans: readonly Span[]): number {
  return spans.reduce((sum, span) => sum + lengthOf(span), 0);
}

/** What the writes can reach, together with the short reads that overlap it, so that those need one array only. */
function writtenSpans(reach: ReadonlyMap<AccessValue, Span>): Span[] {
  const writes = mergeSpans([...reach].flatMap(([access, span]) => (access.subject.write ? span : [])));
  const reads = [...reach.values()].filter(
    (span) => lengthOf(span) <= LOCAL_WORDS && overlapping(writes, span).length > 0,
  );
  const widened = mergeSpans([...writes, ...reads]);
  let spans = totalLength(widened) <= LOCAL_WORDS ? widened : writes;
  for (let gap = 1; spans.length > MOST_ARRAYS; gap *= 4) spans = mergeSpans(spans, gap);
  return spans;
}

/** The span that holds whatever does not fit in local arrays. */
function choosePagedSpan(written: readonly Span[]): Span | undefined {
  let room = LOCAL_WORDS;
  const large = written
    .toSorted((a, b) => lengthOf(a) - lengthOf(b))
    .filter((span) => (room -= lengthOf(span)) < 0);
  return mergeSpans(large, Infinity)[0];
}
