import type { Listing, ListingText } from "../../protocol/run.ts";

export type LinkedView = "source" | "wat" | "spirv";

/** Lines count from 1, and include the last. */
export interface LineRange {
  readonly first: number;
  readonly last: number;
}

export interface LineSelection extends LineRange {
  readonly view: LinkedView;
}

export type LinkedLines = Readonly<Record<LinkedView, readonly number[]>>;

export const NO_LINKS: LinkedLines = { source: [], wat: [], spirv: [] };

function linesWhere(values: Int32Array | undefined, test: (value: number) => boolean): number[] {
  const lines: number[] = [];
  values?.forEach((value, index) => test(value) && lines.push(index + 1));
  return lines;
}

/** The lines of the other two views that the selected ones became, or came from. */
export function linkLines(
  listing: Pick<Listing, "wat" | "spirv">,
  { view, first, last }: LineSelection,
): LinkedLines {
  if (view === "source") {
    const became = (text?: ListingText): number[] =>
      linesWhere(text?.sourceLines, (line) => line >= first && line <= last);
    return { source: [], wat: became(listing.wat), spirv: became(listing.spirv) };
  }
  const offsets = new Set(listing[view]?.offsets.subarray(first - 1, last));
  const source = [...new Set(listing[view]?.sourceLines.subarray(first - 1, last))].filter(
    (line) => line > 0,
  );
  const other = view === "wat" ? "spirv" : "wat";
  return {
    ...NO_LINKS,
    source: source.sort((a, b) => a - b),
    [other]: linesWhere(listing[other]?.offsets, (offset) => offset >= 0 && offsets.has(offset)),
  };
}
