/** A range of addresses, from `start` up to but excluding `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export function overlaps(a: Span, b: Span): boolean {
  return a.start < b.end && b.start < a.end;
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

export function lengthOf({ start, end }: Span): number {
  return Math.max(0, end - start);
}

export function intersection(a: Span, b: Span): Span {
  return { start: Math.max(a.start, b.start), end: Math.min(a.end, b.end) };
}

/** The words that hold these bytes. */
export function inWords({ start, end }: Span): Span {
  return { start: Math.floor(start / 4), end: Math.ceil(end / 4) };
}

/** Sorted and disjoint. Spans that overlap, or have fewer than `gap` between them, become one. */
export function mergeSpans(spans: readonly Span[], gap: number = 0): Span[] {
  const merged: Span[] = [];
  for (const span of spans.filter((each) => lengthOf(each) > 0).sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && span.start < last.end + gap)
      merged[merged.length - 1] = { start: last.start, end: Math.max(last.end, span.end) };
    else merged.push(span);
  }
  return merged;
}

/** Those of the sorted, disjoint `spans` that overlap `span`. */
export function overlapping<T extends Span>(spans: readonly T[], span: Span): T[] {
  let first = 0;
  for (let last = spans.length; first < last;) {
    const middle = (first + last) >>> 1;
    if (spans[middle]!.end <= span.start) first = middle + 1;
    else last = middle;
  }
  let end = first;
  while (end < spans.length && overlaps(spans[end]!, span)) end++;
  return spans.slice(first, end);
}
