import type { ExecutionProfile } from "../base/guidance.ts";
import { intersection, lengthOf, mergeSpans, overlapping } from "../base/spans.ts";
import type { PackedArea, Span } from "../ir/subjects.ts";
import type { InitialImage } from "../kernel/initial-image.ts";

/** Bytes of the invocation's own memory, and where they are kept. */
export interface Segment extends Span {
  readonly place: PackedArea;
  /** The byte of the place that holds `start`. */
  readonly position: number;
}

export interface PackedLayout {
  /** Sorted and disjoint. A segment that is written is in `heap`, and any other is in a table of constants. */
  readonly segments: readonly Segment[];
  readonly heap: PackedArea;
  readonly heapBytes: number;
}

/** Segments start and end at multiples of this. */
const GRAIN = 64;
/** Each invocation pays for the gaps inside a written segment, and all share those of a constant one. */
const WRITTEN_GAP = 1024;
const CONSTANT_GAP = 65536;
/** An access that can reach several segments tests each. */
const MOST_WRITTEN_SEGMENTS = 5;
const LEAST_SLACK = 256;

/**
 * Packs the parts of own memory that a profile shows to be in use. A program's stack, data and heap lie far apart, but
 * each is dense, so a few segments hold them in a few KiB.
 */
export function packMemory(profile: ExecutionProfile, image: InitialImage, memoryEnd: number): PackedLayout {
  const data = mergeSpans(image.nonzeroSpans(GRAIN).map(roundOut), 1);
  const bounds = { start: 0, end: Math.min(memoryEnd, profile.memoryBytes) };
  const clip = (spans: readonly Span[], gap: number): Span[] =>
    mergeSpans(
      spans.map((span) => intersection(roundOut(span), bounds)),
      gap,
    );
  let written = clip(
    clip(profile.written, WRITTEN_GAP).map((span) => withSlack(span, data)),
    1,
  );
  for (let gap = WRITTEN_GAP; written.length > MOST_WRITTEN_SEGMENTS; gap *= 2)
    written = mergeSpans(written, gap);
  const read = profile.read.map(({ start, end }) => ({ start: start - LEAST_SLACK, end: end + LEAST_SLACK }));
  const constant = clip([...data, ...read], CONSTANT_GAP).flatMap((span) => without(span, written));

  const total = (spans: readonly Span[]): number => spans.reduce((sum, span) => sum + lengthOf(span), 0);
  const initial = new Uint32Array(total(constant) / 4);
  const heap: PackedArea = { kind: "packed", array: { kind: "heap", words: total(written) / 4 } };
  const constants = inOrder(constant, { kind: "packed", array: { kind: "constants", initial } });
  for (const { start, end, position } of constants)
    initial.set(image.words({ start: start / 4, end: end / 4 }), position / 4);
  const segments = [...inOrder(written, heap), ...constants].sort((a, b) => a.start - b.start);
  return { segments, heap, heapBytes: total(written) };
}

function roundOut({ start, end }: Span): Span {
  return { start: Math.floor(start / GRAIN) * GRAIN, end: Math.ceil(end / GRAIN) * GRAIN };
}

/** Other invocations may use more stack or heap than those in the profile. Both grow into zeros, never into data. */
function withSlack(span: Span, data: readonly Span[]): Span {
  const slack = Math.max(LEAST_SLACK, lengthOf(span) / 4);
  const below = overlapping(data, { start: span.start - slack, end: span.start }).at(-1);
  const [above] = overlapping(data, { start: span.end, end: span.end + slack });
  return {
    start: Math.min(span.start, below?.end ?? span.start - slack),
    end: Math.max(span.end, above?.start ?? span.end + slack),
  };
}

function without(span: Span, holes: readonly Span[]): Span[] {
  const edges = [span.start, ...overlapping(holes, span).flatMap(({ start, end }) => [start, end]), span.end];
  return edges.flatMap((start, index) =>
    index % 2 === 0 && start < edges[index + 1]! ? { start, end: edges[index + 1]! } : [],
  );
}

function inOrder(spans: readonly Span[], place: PackedArea): Segment[] {
  let end = 0;
  return spans.map((span) => ({ ...span, place, position: (end += lengthOf(span)) - lengthOf(span) }));
}
