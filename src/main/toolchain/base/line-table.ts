import { LINE_ROW_WIDTH, type LineTable, type SourceLocation } from "../../../protocol/source.ts";

/** The bytes from `offset` to the next row. They have no source when `location` is absent. */
export interface LineRow {
  readonly offset: number;
  readonly location?: SourceLocation;
}

/** Rows may come in any order. Of those at one offset the last counts. */
export function packLineTable(unsorted: readonly LineRow[]): LineTable {
  const sorted = unsorted.toSorted((left, right) => left.offset - right.offset);
  const files = new Map<string, number>();
  const rows = new Uint32Array(sorted.length * LINE_ROW_WIDTH);
  let length = 0;
  let previous: SourceLocation | undefined;
  sorted.forEach(({ offset, location }, index) => {
    if (sorted[index + 1]?.offset === offset || isSame(location, previous)) return;
    previous = location;
    if (location && !files.has(location.file)) files.set(location.file, files.size);
    const source = location ? [files.get(location.file) ?? 0, location.line, location.column] : [];
    rows.set([offset, ...source], length);
    length += LINE_ROW_WIDTH;
  });
  return { files: [...files.keys()], rows: rows.slice(0, length) };
}

function isSame(left: SourceLocation | undefined, right: SourceLocation | undefined): boolean {
  return left?.file === right?.file && left?.line === right?.line && left?.column === right?.column;
}

/** The index of the last of the rising `values` that is at most `limit`, or -1. */
export function lastAtMost(values: readonly number[], limit: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((values[middle] ?? 0) <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The path of a file that debug information names, or `undefined` when it is not the user's own. */
export type SourceFinder = (name: string) => string | undefined;
