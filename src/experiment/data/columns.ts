import type { Field } from "./element-type.ts";
import { NUMBER_FORMATS, viewOf, type Scalar } from "./number-types.ts";

const ARRAYS = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  f32: Float32Array,
  f64: Float64Array,
};

/** Copies one field of each element into `column`. `bytes` must be aligned for the field. */
export function readColumn(bytes: Uint8Array, stride: number, field: Field, column: Float64Array): void {
  const { bytes: size, read } = NUMBER_FORMATS[field.type];
  const array = arrayOver(bytes, field);
  const view = viewOf(bytes);
  if (array && stride === size) return column.set(array);
  for (let index = 0, at = field.offset / size; index < column.length; index++, at += stride / size) {
    column[index] = array ? array[at]! : Number(read(view, at * size));
  }
}

/** The reverse of `readColumn`. The values must fit the field's type. */
export function writeColumn(
  bytes: Uint8Array,
  stride: number,
  field: Field,
  column: ArrayLike<Scalar>,
): void {
  const { bytes: size, write } = NUMBER_FORMATS[field.type];
  const array = arrayOver(bytes, field);
  const view = viewOf(bytes);
  if (array && stride === size && column instanceof Float64Array) return array.set(column);
  for (let index = 0, at = field.offset / size; index < column.length; index++, at += stride / size) {
    if (array) array[at] = Number(column[index]);
    else write(view, at * size, column[index]!);
  }
}

/**
 * A typed array over `bytes`, which is several times faster than a `DataView`. 16-bit floats and 64-bit
 * integers have none.
 */
function arrayOver(
  bytes: Uint8Array,
  { type }: Field,
): InstanceType<(typeof ARRAYS)[keyof typeof ARRAYS]> | undefined {
  if (type === "f16" || type === "bf16" || type === "i64" || type === "u64") return undefined;
  return new ARRAYS[type](
    bytes.buffer as ArrayBuffer,
    bytes.byteOffset,
    bytes.length / NUMBER_FORMATS[type].bytes,
  );
}
