import { isFloat } from "../../../experiment/data/number-types.ts";
import { formatCount } from "../../../protocol/format.ts";
import type { InspectResult } from "../../../protocol/inspect.ts";
import type { Side } from "../../state/viewer/comparisons.ts";
import { formatSide, readSide } from "../../state/viewer/figures.ts";
import type { ShownBuffer } from "../../state/viewer/shown-buffer.ts";
import { formatBits, widthOf } from "./radix.ts";

/** The width of a character of the monospaced font at 12 px. */
const CHARACTER_WIDTH = 7.2;
const PADDING = 19;

export interface Column {
  readonly field: number;
  readonly side: Side;
  readonly heading: string;
  /** In pixels, from the first column's left edge. */
  readonly left: number;
  readonly width: number;
}

export interface CellText {
  readonly text: string;
  readonly isNonFinite: boolean;
  readonly differs: boolean;
}

/** A column for each field, or three in a comparison. */
export function columnsOf({ layout, comparison, settings, buffer }: ShownBuffer): Column[] {
  const sides: Side[] = comparison ? ["other", "subject", "difference"] : ["subject"];
  let left = 0;
  return layout.fields.flatMap(({ name, type }, field) =>
    sides.map((side) => {
      const label = comparison && (side === "difference" ? "Δ" : comparison.labels[side]);
      const heading = [name, label].filter(Boolean).join(" ") || buffer.name;
      const characters =
        side !== "difference"
          ? widthOf(type, settings.radix)
          : isFloat(type)
            ? 12
            : widthOf(type, "decimal") + 1;
      const width = pixelsFor(Math.max(characters, Math.min(heading.length, 24)));
      left += width;
      return { field, side, heading, left: left - width, width };
    }),
  );
}

export function indexWidth({ length }: ShownBuffer): number {
  return pixelsFor(Math.max(5, formatCount(length - 1).length));
}

/** It is zero for a one-dimensional buffer, whose position is just its index. */
export function positionWidth(shown: ShownBuffer): number {
  return shown.shape.length > 1
    ? pixelsFor(Math.max(8, shown.coordinatesOf(shown.length - 1).join(", ").length))
    : 0;
}

/** The text of a cell in the page's row `row`, if the page has that row. */
export function cellText(
  shown: ShownBuffer,
  page: InspectResult<"rows">,
  row: number,
  { field: number, side }: Column,
): CellText | undefined {
  const { stride, fields } = shown.layout;
  if (row < 0 || (row + 1) * stride > page.bytes.length) return undefined;
  const field = fields[number]!;
  const offset = row * stride + field.offset;
  const value = readSide(page, offset, field, side);
  const { radix } = shown.settings;
  const bytes = side === "other" ? page.against! : page.bytes;
  return {
    text:
      radix === "decimal" || side === "difference"
        ? formatSide(value, field, side)
        : formatBits(bytes, offset, field.type, radix),
    isNonFinite: typeof value === "number" && !Number.isFinite(value),
    differs: Number(readSide(page, offset, field, "difference")) !== 0,
  };
}

function pixelsFor(characters: number): number {
  return Math.ceil(characters * CHARACTER_WIDTH) + PADDING;
}
