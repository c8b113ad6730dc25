import { readColumn } from "../../experiment/data/columns.ts";
import type { ElementLayout, Field } from "../../experiment/data/element-type.ts";
import { NUMBER_FORMATS, viewOf, type Scalar } from "../../experiment/data/number-types.ts";
import { differenceOf } from "../../experiment/data/values.ts";

/** Consecutive elements of a buffer and, in a comparison, the same elements of the snapshot. */
export class ElementSpan {
  readonly count: number;
  private readonly view: DataView;
  private readonly againstView?: DataView;

  constructor(
    private readonly layout: ElementLayout,
    readonly first: number,
    readonly bytes: Uint8Array<ArrayBuffer>,
    readonly against: Uint8Array<ArrayBuffer> | undefined,
    private readonly scratch: Float64Array,
  ) {
    this.count = bytes.length / layout.stride;
    this.view = viewOf(bytes);
    this.againstView = against && viewOf(against);
  }

  /** The stored value of the block's element `position`. */
  value(position: number, { type, offset }: Field): Scalar {
    return NUMBER_FORMATS[type].read(this.view, position * this.layout.stride + offset);
  }

  /** The value, or in a comparison its difference from the snapshot. */
  exact(position: number, field: Field): Scalar {
    const value = this.value(position, field);
    if (!this.againstView) return value;
    const other = NUMBER_FORMATS[field.type].read(
      this.againstView,
      position * this.layout.stride + field.offset,
    );
    return differenceOf(value, other);
  }

  /** `exact` of every `step`th element, as doubles. The array is reused by the next call. */
  column(field: Field, step: number = 1): Float64Array {
    const column = this.scratch.subarray(0, Math.ceil(this.count / step));
    if (!this.against) readColumn(this.bytes, this.layout.stride * step, field, column);
    else if (Buffer.compare(this.bytes, this.against) === 0) column.fill(0);
    else
      for (let position = 0; position < column.length; position++)
        column[position] = Number(this.exact(position * step, field));
    return column;
  }
}
