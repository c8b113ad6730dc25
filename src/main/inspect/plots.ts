import { elementRuns } from "../../experiment/data/chunks.ts";
import type { InspectQuery, InspectResult } from "../../protocol/inspect.ts";
import type { ViewReader } from "./reader.ts";

const SCATTER_SIDE = 96;

/** Min-max decimation. `nonFinite` has the first NaN or infinity of each bucket that holds one. */
export async function decimateLine(
  reader: ViewReader,
  query: InspectQuery<"line">,
): Promise<InspectResult<"line">> {
  const { start } = query;
  const end = Math.min(start + query.count, reader.length);
  const field = reader.field(query.field);
  const width = Math.ceil((end - start) / query.buckets);
  const buckets: Bucket[] = [];
  for await (const block of reader.scan(start, end)) {
    const values = block.column(field);
    for (let position = 0; position < values.length;) {
      const number = Math.floor((block.first + position - start) / width);
      const stop = Math.min(values.length, start + (number + 1) * width - block.first);
      (buckets[number] ??= new Bucket()).add(values.subarray(position, stop), block.first + position);
      position = stop;
    }
  }
  const points = buckets.flatMap((bucket) => bucket.extremes());
  const line = {
    indices: points.map(([index]) => index),
    values: points.map(([, value]) => value),
    nonFinite: buckets.flatMap(({ nonFinite }) => nonFinite ?? []),
  };
  if (query.xField === undefined) return line;

  const xs = new Map<number, number>();
  const wanted = [...line.indices, ...line.nonFinite].sort((a, b) => b - a);
  for await (const block of reader.scan(start, end)) {
    const values = block.column(reader.field(query.xField));
    while ((wanted.at(-1) ?? Infinity) < block.first + values.length)
      xs.set(wanted.at(-1)!, values[wanted.pop()! - block.first]!);
  }
  const xOf = (index: number): number => xs.get(index)!;
  return { ...line, xs: line.indices.map(xOf), nonFiniteXs: line.nonFinite.map(xOf) };
}

/** A short buffer gives all its points within the ranges; a long one, the first in each cell of a grid. */
export async function thinScatter(
  reader: ViewReader,
  query: InspectQuery<"scatter">,
): Promise<InspectResult<"scatter">> {
  const other = reader.sibling(query.x);
  const length = Math.min(reader.length, other.length);
  const occupied = new Uint8Array(SCATTER_SIDE ** 2);
  const keepsAll = length <= occupied.length;
  const result: InspectResult<"scatter"> = { indices: [], xs: [], ys: [] };
  const [columnOf, rowOf] = [cellFinder(query.xRange), cellFinder(query.yRange)];

  const add = (xs: Float64Array, ys: Float64Array, first: number): void => {
    for (let position = 0; position < xs.length; position++) {
      const column = columnOf(xs[position]!);
      const row = rowOf(ys[position]!);
      if (column < 0 || row < 0 || (occupied[row * SCATTER_SIDE + column] && !keepsAll)) continue;
      occupied[row * SCATTER_SIDE + column] = 1;
      result.indices.push(first + position);
      result.xs.push(xs[position]!);
      result.ys.push(ys[position]!);
    }
  };
  for (const { first, count } of elementRuns(length, Math.max(reader.layout.stride, other.layout.stride))) {
    const xs = (await other.read(first, count)).column(other.field(query.xField));
    add(xs, (await reader.read(first, count)).column(reader.field(query.field)), first);
  }
  return result;
}

/** Makes a function from a value to its grid cell, which is -1 outside the range. */
function cellFinder([low, high]: readonly [number, number]): (value: number) => number {
  const halfWidth = high / 2 - low / 2 || 1;
  return (value) =>
    value >= low && value <= high
      ? Math.min(SCATTER_SIDE - 1, Math.floor(((value / 2 - low / 2) / halfWidth) * SCATTER_SIDE))
      : -1;
}

class Bucket {
  nonFinite?: number;
  private min = Infinity;
  private max = -Infinity;
  private minIndex = -1;
  private maxIndex = -1;

  add(values: Float64Array, first: number): void {
    for (let position = 0; position < values.length; position++) {
      const value = values[position]!;
      if (value >= this.min && value <= this.max) continue;
      if (!Number.isFinite(value)) {
        this.nonFinite ??= first + position;
        continue;
      }
      if (value < this.min) {
        this.min = value;
        this.minIndex = first + position;
      }
      if (value > this.max) {
        this.max = value;
        this.maxIndex = first + position;
      }
    }
  }

  /** The minimum and the maximum, in the order of their indices. */
  extremes(): [index: number, value: number][] {
    const { min, max, minIndex, maxIndex } = this;
    if (minIndex === maxIndex) return minIndex < 0 ? [] : [[minIndex, min]];
    const pair: [number, number][] = [
      [minIndex, min],
      [maxIndex, max],
    ];
    return minIndex < maxIndex ? pair : pair.reverse();
  }
}
