import type { ElementLayout, Field } from "../../../experiment/data/element-type.ts";
import { isFloat, NUMBER_FORMATS, viewOf, type Scalar } from "../../../experiment/data/number-types.ts";
import { differenceOf, formatValue } from "../../../experiment/data/values.ts";
import type { FieldSummary, InspectResult } from "../../../protocol/inspect.ts";
import type { Option } from "../../widgets/types.ts";
import type { Side } from "./comparisons.ts";
import type { Interval } from "./settings.svelte.ts";

/** Formats a computed value, such as a mean, to a few significant digits. */
export function formatFigure(value: number, digits: number = 6): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return Number.isFinite(size) && size > 0 && (size < 1e-4 || size >= 1e7)
    ? rounded.toExponential()
    : String(rounded);
}

/** Formats a stored value in full, but rounds a difference of floats. */
export function formatSide(value: Scalar, { type }: Field, side: Side): string {
  return side === "difference" && isFloat(type) ? formatFigure(Number(value)) : formatValue(value, type);
}

/** Reads the value at `offset` in a page of rows: from either side of a comparison, or their difference. */
export function readSide(
  { bytes, against = bytes }: InspectResult<"rows">,
  offset: number,
  { type }: Field,
  side: Side,
): Scalar {
  const read = (from: Uint8Array): Scalar => NUMBER_FORMATS[type].read(viewOf(from), offset);
  if (side === "difference") return differenceOf(read(bytes), read(against));
  return read(side === "other" ? against : bytes);
}

/** The least interval that holds every finite value of these fields. */
export function finiteRangeOf(fields: readonly (FieldSummary | undefined)[]): Interval | undefined {
  const extremes = fields.flatMap((field) =>
    field?.finite ? [Number(field.finite.min), Number(field.finite.max)] : [],
  );
  return extremes.length > 0 ? [Math.min(...extremes), Math.max(...extremes)] : undefined;
}

export function fieldOptions({ fields }: ElementLayout): Option<number>[] {
  return fields.map(({ name }, value) => ({ value, label: name || "value" }));
}

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}
