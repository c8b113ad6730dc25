import { makeChunks, type BufferContents } from "../../chunks.ts";
import { layoutOf, type ElementType, type Field } from "../../element-type.ts";
import { locate } from "../../errors.ts";
import { NUMBER_FORMATS, viewOf } from "../../number-types.ts";
import type { ContentsSpec } from "../../schema.ts";
import { sizeForValues } from "../../size.ts";
import { fitValue } from "../../values.ts";
import { readRange, type ByteSource } from "./byte-source.ts";

export interface StoredField extends Field {
  readonly bigEndian?: boolean;
}

/** Binary records in row order, as a `.npy` file or a decoded image holds them. */
export interface NumberArray {
  readonly shape: readonly number[];
  readonly stride: number;
  readonly fields: readonly StoredField[];
  readonly source: ByteSource;
}

/** The type that holds `array`'s records as they are. */
export function naturalType({ fields }: NumberArray): ElementType {
  if (fields.length === 1) return fields[0]!.type;
  const names = fields.map(({ name }) => name.replace(/\W+/g, "_").replace(/_$/, ""));
  const areUsable = new Set(names).size === names.length && names.every((name) => /^[A-Za-z_]/.test(name));
  return {
    struct: fields
      .map(({ type }, index) => `${areUsable ? names[index] : `field${index}`}: ${type}`)
      .join(", "),
  };
}

/** Converts `array`'s numbers, in order, to the buffer's type. Fields that have the same names pair up by name. */
export function convertArray(array: NumberArray, spec: ContentsSpec): BufferContents {
  const layout = layoutOf(spec.type);
  const byName = layout.fields.flatMap(({ name }) => array.fields.find((field) => field.name === name) ?? []);
  const stored =
    byName.length === array.fields.length && byName.length === layout.fields.length ? byName : array.fields;
  const size = sizeForValues(stored.length > 1 ? [...array.shape, stored.length] : array.shape, spec);

  const isSame =
    layout.stride * stored.length === array.stride * layout.fields.length &&
    layout.fields.length % stored.length === 0 &&
    layout.fields.every(({ type, offset }, index) => {
      const from = stored[index % stored.length]!;
      const fromOffset = Math.floor(index / stored.length) * array.stride + from.offset;
      return type === from.type && offset === fromOffset && !from.bigEndian;
    });

  const convert = (bytes: Uint8Array, first: number): void => {
    const firstValue = first * layout.fields.length;
    const count = (bytes.length / layout.stride) * layout.fields.length;
    const firstRecord = Math.floor(firstValue / stored.length);
    const records = Math.ceil((firstValue + count) / stored.length) - firstRecord;
    const input = readRange(array.source, firstRecord * array.stride, records * array.stride);
    swapToLittleEndian(input, array);
    const [inputView, view] = [viewOf(input), viewOf(bytes)];

    for (let value = 0; value < count; value++) {
      const record = Math.floor((firstValue + value) / stored.length);
      const from = stored[(firstValue + value) % stored.length]!;
      const to = layout.fields[value % layout.fields.length]!;
      const readAt = (record - firstRecord) * array.stride + from.offset;
      const writeAt = Math.floor(value / layout.fields.length) * layout.stride + to.offset;
      const format = NUMBER_FORMATS[to.type];
      if (from.type === to.type) {
        // Copying bytes keeps a NaN's payload.
        for (let byte = 0; byte < format.bytes; byte++) bytes[writeAt + byte] = input[readAt + byte]!;
        continue;
      }
      try {
        format.write(view, writeAt, fitValue(NUMBER_FORMATS[from.type].read(inputView, readAt), to.type));
      } catch (error) {
        throw locate(error, describeRecord(record, array.shape) + (from.name && `, field ${from.name}`));
      }
    }
  };
  const copy = (bytes: Uint8Array, first: number): void => array.source.read(first * layout.stride, bytes);
  return { ...size, isZero: false, chunks: () => makeChunks(size, isSame ? copy : convert) };
}

function swapToLittleEndian(bytes: Uint8Array, { fields, stride }: NumberArray): void {
  for (const { type, offset } of fields.filter(({ bigEndian }) => bigEndian)) {
    for (let start = offset; start < bytes.length; start += stride) {
      for (let low = start, high = start + NUMBER_FORMATS[type].bytes - 1; low < high; low++, high--) {
        const byte = bytes[low]!;
        bytes[low] = bytes[high]!;
        bytes[high] = byte;
      }
    }
  }
}

function describeRecord(record: number, shape: readonly number[]): string {
  const position: number[] = [];
  let rest = record;
  for (const side of shape.toReversed()) {
    position.unshift(rest % side);
    rest = Math.floor(rest / side);
  }
  if (shape.length === 2) return `row ${position[0]}, column ${position[1]} (from 0)`;
  return shape.length < 2 ? `row ${record} (from 0)` : `element [${position.join(", ")}]`;
}
