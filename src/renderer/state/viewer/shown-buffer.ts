import {
  layoutOf,
  type ElementLayout,
  type ElementType,
  type Field,
} from "../../../experiment/data/element-type.ts";
import { fieldNames } from "../../../experiment/data/formats/field-names.ts";
import { DATA_LIMITS } from "../../../experiment/data/limits.ts";
import type { BufferView, Cell } from "../../../protocol/inspect.ts";
import type { BufferSummary } from "../../../protocol/run.ts";
import type { SnapshotPair, Side } from "./comparisons.ts";
import type { ViewerTab, ViewSettings } from "./settings.svelte.ts";

/** A file with more columns than this, and no headings, is a matrix. */
const MOST_UNNAMED_COLUMNS = 16;
/** A few are easier to read than to watch. */
const MOST_PARTICLES_IN_TABLE = 64;

/** Whether plain numbers came from a table's rows, and are better seen in its columns. */
function isTable({ columns = [], type, shape }: BufferSummary): boolean {
  const [rows = 0, width = 0] = shape;
  if (typeof type !== "string" || type === "rgba8" || shape.length !== 2 || width !== columns.length)
    return false;
  return columns.some(Boolean)
    ? width <= DATA_LIMITS.structValues
    : width <= MOST_UNNAMED_COLUMNS && rows > 4 * width;
}

/** A buffer as the viewer reads it: with the chosen type, and the chosen side of a comparison. */
export class ShownBuffer {
  readonly type: ElementType;
  /** Its fields have the headings of the file that they came from, as that spells them. */
  readonly layout: ElementLayout;
  readonly length: number;
  readonly shape: readonly number[];
  /** The numbers that are shown as one element: a table's row, or else 1. */
  readonly columns: number;

  constructor(
    readonly buffer: BufferSummary,
    readonly settings: ViewSettings,
    readonly comparison: SnapshotPair | undefined,
    private readonly chosenSide: Side,
  ) {
    const isInColumns = !settings.readAs && isTable(buffer) && settings.tab !== "image";
    this.columns = isInColumns ? buffer.shape[1]! : 1;
    const names = Array.from({ length: this.columns }, (_, column) => `column${column + 1}`);
    this.type = isInColumns
      ? { struct: `${String(buffer.type)} ${names.join(",")};` }
      : (settings.readAs ?? buffer.type);
    const { stride, fields } = layoutOf(this.type);
    this.layout = {
      stride,
      fields: settings.readAs ? fields : withHeadings(fields, buffer.columns, isInColumns),
    };
    this.length = Math.floor(buffer.byteLength / stride);
    const outer = buffer.shape.slice(0, -1);
    const rowLength = (buffer.shape.at(-1)! * (buffer.byteLength / buffer.length)) / stride;
    this.shape = Number.isInteger(rowLength) && !isInColumns ? [...outer, rowLength] : [this.length];
  }

  get side(): Side {
    return this.comparison ? this.chosenSide : "subject";
  }

  get view(): BufferView {
    return this.viewOf(this.side);
  }

  get tab(): ViewerTab {
    const { type, shape, length } = this.buffer;
    const isPicture = type === "rgba8" || (shape.length > 1 && length > 256 && !isTable(this.buffer));
    const isSwarm = this.settings.isParticles && length > MOST_PARTICLES_IN_TABLE;
    return this.settings.tab ?? (isPicture ? "image" : isSwarm ? "plot" : "table");
  }

  /** The selected cell, if the buffer still has it. */
  get cell(): Cell | undefined {
    const { cell: stored } = this.settings;
    const { columns } = this;
    const cell =
      stored && columns > 1
        ? { index: Math.floor(stored.index / columns), field: stored.index % columns }
        : stored;
    return cell && cell.index < this.length && cell.field < this.layout.fields.length ? cell : undefined;
  }

  select(cell: Cell | undefined): void {
    this.settings.cell = cell && this.columns > 1 ? this.asDeclared(cell) : cell;
  }

  /** The same cell under the buffer's own type. */
  asDeclared({ index, field }: Cell): Cell {
    const { stride, fields } = layoutOf(this.buffer.type);
    const byte = index * this.layout.stride + this.layout.fields[field]!.offset;
    const inside = fields.findLastIndex(({ offset }) => offset <= byte % stride);
    return { index: Math.floor(byte / stride), field: Math.max(0, inside) };
  }

  viewOf(side: Side): BufferView {
    const { subject, other } = this.comparison ?? {};
    const { name } = this.buffer;
    if (side === "other") return { name, type: this.type, snapshot: other };
    return { name, type: this.type, snapshot: subject, against: side === "difference" ? other : undefined };
  }

  /** An element's place in the shape, outermost first. */
  coordinatesOf(index: number): number[] {
    let rest = index;
    const reversed = this.shape.toReversed().map((side) => {
      const place = rest % side;
      rest = Math.floor(rest / side);
      return place;
    });
    return reversed.reverse();
  }
}

/** A field that the user named keeps that name. One that was named after its heading shows the heading. */
function withHeadings(
  fields: readonly Field[],
  headings: readonly string[] | undefined,
  isInColumns: boolean,
): readonly Field[] {
  if (headings?.length !== fields.length) return fields;
  const derived = fieldNames(headings);
  return fields.map((field, at) => {
    const takesHeading = isInColumns || field.name === derived[at] || field.name === "";
    return takesHeading
      ? { ...field, name: headings[at] || (isInColumns ? `column ${at + 1}` : field.name) }
      : field;
  });
}
