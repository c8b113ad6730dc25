import type { Field } from "../../experiment/data/element-type.ts";
import type { Scalar } from "../../experiment/data/number-types.ts";
import type { FieldSummary, InspectQuery, InspectResult } from "../../protocol/inspect.ts";
import type { ElementSpan } from "./element-span.ts";
import type { ViewReader } from "./reader.ts";

export async function summarizeBuffer(reader: ViewReader): Promise<InspectResult<"summary">> {
  const totals = reader.layout.fields.map((field) => new FieldTotals(field));
  for await (const block of reader.scan()) for (const each of totals) each.add(block);
  return { length: reader.length, fields: totals.map((each) => each.finish()) };
}

/** Counts the finite values from `low` to `high`, both included, in bins of one width. */
export async function countBins(
  reader: ViewReader,
  { field, low, high, bins }: InspectQuery<"histogram">,
): Promise<InspectResult<"histogram">> {
  const counts = new Float64Array(bins);
  // Halving first keeps the width of the widest range finite.
  const halfWidth = high / 2 - low / 2 || 1;
  const count = (values: Float64Array): void => {
    for (let position = 0; position < values.length; position++) {
      const value = values[position]!;
      if (!(value >= low && value <= high)) continue;
      counts[Math.min(bins - 1, Math.floor(((value / 2 - low / 2) * bins) / halfWidth))]!++;
    }
  };
  for await (const block of reader.scan()) count(block.column(reader.field(field)));
  return { counts: [...counts] };
}

class FieldTotals {
  private min: Scalar = Infinity;
  private max: Scalar = -Infinity;
  private minIndex = 0;
  private maxIndex = 0;
  private count = 0;
  private mean = 0;
  private squares = 0;
  private nans = 0;
  private infinities = 0;
  private zeros = 0;

  constructor(private readonly field: Field) {}

  add(block: ElementSpan): void {
    const values = block.column(this.field);
    const { least, greatest, sum, zeros, nans, infinities } = tally(values);
    this.zeros += zeros;
    this.nans += nans;
    this.infinities += infinities;
    const count = values.length - nans - infinities;
    if (count === 0) return;
    this.noteExtreme(block, values, least);
    this.noteExtreme(block, values, greatest);
    const mean = Number.isFinite(sum)
      ? sum / count
      : values.filter(Number.isFinite).reduce((total, value) => total + value / count, 0);
    this.merge(count, mean, sumOfSquares(values, mean));
  }

  finish(): FieldSummary {
    const { min, max, minIndex, maxIndex, mean, count, nans, infinities, zeros } = this;
    const finite = { min, max, minIndex, maxIndex, mean, deviation: Math.sqrt(this.squares / count) };
    return { ...(count > 0 && { finite }), nans, infinities, zeros };
  }

  /** Different 64-bit integers can round to the same double, so candidates for an extreme are compared as bigints. */
  private noteExtreme(block: ElementSpan, values: Float64Array, extreme: number): void {
    if (extreme > Number(this.min) && extreme < Number(this.max)) return;
    for (
      let position = values.indexOf(extreme);
      position >= 0;
      position = values.indexOf(extreme, position + 1)
    ) {
      const value = block.exact(position, this.field);
      if (value < this.min) [this.min, this.minIndex] = [value, block.first + position];
      if (value > this.max) [this.max, this.maxIndex] = [value, block.first + position];
      if (typeof value === "number" || Number.isSafeInteger(extreme)) return;
    }
  }

  /** Chan, Golub and LeVeque's pairwise update, which does not cancel as a running sum of squares does. */
  private merge(count: number, mean: number, squares: number): void {
    const share = count / (this.count + count);
    if (this.count > 0) this.squares += (mean - this.mean) ** 2 * this.count * share;
    this.squares += squares;
    if (mean !== this.mean) this.mean = this.mean * (1 - share) + mean * share;
    this.count += count;
  }
}

function tally(
  values: Float64Array,
): Record<"least" | "greatest" | "sum" | "zeros" | "nans" | "infinities", number> {
  let least = Infinity;
  let greatest = -Infinity;
  let sum = 0;
  let zeros = 0;
  let nans = 0;
  let infinities = 0;
  for (let position = 0; position < values.length; position++) {
    const value = values[position]!;
    if (Number.isFinite(value)) {
      if (value < least) least = value;
      if (value > greatest) greatest = value;
      if (value === 0) zeros++;
      sum += value;
    } else if (Number.isNaN(value)) nans++;
    else infinities++;
  }
  return { least, greatest, sum, zeros, nans, infinities };
}

function sumOfSquares(values: Float64Array, mean: number): number {
  let sum = 0;
  for (let position = 0; position < values.length; position++) {
    const value = values[position]!;
    if (Number.isFinite(value)) sum += (value - mean) * (value - mean);
  }
  return sum;
}
