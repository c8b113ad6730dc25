import { type ElementType, layoutOf } from "../../../experiment/data/element-type.ts";
import {
  isFloat,
  NUMBER_FORMATS,
  type NumberType,
  type Scalar,
  viewOf,
} from "../../../experiment/data/number-types.ts";
import { type Datum, type Named, scalarOf, sliceOf, typeName } from "../values/datum.ts";
import { expressionError } from "../values/parse-expression.ts";
import type { Wording } from "../values/wording.ts";

export interface WatchedValues {
  readonly type: ElementType;
  readonly bytes: Uint8Array;
  readonly absent: number;
}

const MOST_COLUMNS = 16;
const CELL_BYTES = 8;

/** A value for each invocation, as a row of numbers. The first value decides the columns. */
export class WatchTable {
  private columns: { readonly name: string; readonly type: NumberType }[] = [];
  private cells: DataView = new DataView(new ArrayBuffer(0));
  /** A bit for each of a row's columns that has a value. */
  private readonly present: Uint16Array;

  constructor(private readonly rows: number) {
    this.present = new Uint16Array(rows);
  }

  set(row: number, value: Datum, wording: Wording): void {
    const numbers: Named[] = [];
    flatten({ name: "", datum: value }, wording, numbers);
    if (this.columns.length === 0) {
      this.columns = numbers.map(({ name, datum: { type } }) => ({
        name,
        type: type.kind === "number" ? type.number : "i32",
      }));
      this.cells = new DataView(new ArrayBuffer(this.rows * numbers.length * CELL_BYTES));
    }
    const { columns } = this;
    let [present, missing] = [0, ""];
    numbers.forEach(({ name, datum }, column) => {
      const { name: expected, type } = columns[column] ?? {};
      // Two copies of a template can give one name different types.
      const fits = name === expected && (datum.type.kind !== "number" || datum.type.number === type);
      const scalar = fits ? numberOf(datum, wording) : "of another type";
      if (typeof scalar === "string") return void (missing = scalar);
      NUMBER_FORMATS[type!].write(this.cells, (row * columns.length + column) * CELL_BYTES, scalar);
      present |= 1 << column;
    });
    this.present[row] = present;
    if (present === 0) throw expressionError(`the value is ${missing || "empty"} here`);
  }

  clear(row: number): void {
    this.present[row] = 0;
  }

  /** Undefined if no row has a value. Where one is missing, integers become floats, so that it can be a NaN. */
  finish(): WatchedValues | undefined {
    const { columns, present, rows, cells } = this;
    if (present.every((mask) => mask === 0)) return undefined;
    const isWhole = present.every((mask) => mask === 2 ** columns.length - 1);
    const types = columns.map(({ type }) => (isWhole || isFloat(type) ? type : "f64"));
    const members = columns.map(({ name }, column) => `${name.replace(/^_(?!\d)/, "")}: ${types[column]}`);
    const type = columns[0]!.name === "" ? types[0]! : { struct: members.join(", ") };
    const { stride, fields } = layoutOf(type);
    const bytes = new Uint8Array(rows * stride);
    const view = viewOf(bytes);
    fields.forEach(({ type: to, offset }, column) => {
      const [{ read }, { write }] = [NUMBER_FORMATS[columns[column]!.type], NUMBER_FORMATS[to]];
      for (let row = 0; row < rows; row++) {
        const value =
          present[row]! & (1 << column) ? read(cells, (row * columns.length + column) * CELL_BYTES) : NaN;
        write(view, row * stride + offset, value);
      }
    });
    return { type, bytes, absent: present.reduce((count, mask) => count + Number(mask === 0), 0) };
  }
}

function flatten({ name, datum: given }: Named, wording: Wording, numbers: Named[]): void {
  const datum = sliceOf(given)?.pointer ?? wording.throughReference(given);
  const { kind } = datum.type;
  const parts = kind === "number" || kind === "pointer" ? undefined : wording.parts(datum);
  if (kind === "opaque" || numbers.length + (parts?.count ?? 1) > MOST_COLUMNS) {
    const message = `${typeName(datum.type)} is not a number, or up to ${MOST_COLUMNS} of them`;
    throw expressionError(message, "watch one of its members or elements");
  }
  if (!parts) return void numbers.push({ name, datum });
  for (let index = 0; index < parts.count; index++) {
    const part = parts.at(index);
    flatten({ name: `${name}_${part.name.replace(/\W/g, "")}`, datum: part.datum }, wording, numbers);
  }
}

/** A pointer is given as the index of the element that it points to. */
function numberOf(datum: Datum, wording: Wording): Scalar | string {
  const { type } = datum;
  const value = scalarOf(datum);
  if (type.kind !== "pointer" || typeof value === "string") return value;
  const { memory } = wording.names.around;
  const region = memory.regionAt(Number(value));
  if (!region) return "a pointer to no buffer";
  const element = region.buffer === undefined ? type.target : memory.elementOf(region.buffer);
  return Math.floor((Number(value) - region.address) / (element?.bytes || 1));
}
