// Converts the binary numbers of an array or an image to a buffer's type, a chunk at a time.
// The rest of this folder is what the binary formats share: ranged reads, signatures and inflation.
import { makeChunks, type BufferContents } from "../../chunks.ts";
import { layoutOf, type ElementType, type Field } from "../../element-type.ts";
import { locate, type DataWarning } from "../../errors.ts";
import { NUMBER_FORMATS, viewOf } from "../../number-types.ts";
import type { ContentsSpec } from "../../schema.ts";
import { sizeForValues } from "../../size.ts";
import { fitValue } from "../../values.ts";
import { readRange, type ByteSource } from "./byte-source.ts";
import { mapElements, OPAQUE } from "./element-mapping.ts";

export interface StoredField extends Field {
  readonly bigEndian?: boolean;
  /** The file gives only its size, as NumPy does for bfloat16. A 16-bit integer type takes its bits. */
  readonly isUntyped?: boolean;
}

/** Binary records in row order, as a `.npy` file or a decoded image holds them. */
export interface NumberArray {
  readonly shape: readonly number[];
  readonly stride: number;
  readonly fields: readonly StoredField[];
  readonly source: ByteSource;
  readonly warnings?: readonly DataWarning[];
}

const WINDOW_BYTES = 2 ** 22;

const ASSUMED_BFLOAT: DataWarning = {
  severity: "note",
  message: "the array's type is two untyped bytes (V2), which were read as bfloat16",
  help: 'for the bits, use "type": "u16"',
};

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

/** Converts `array`'s numbers to the buffer's type: by name where they have names, and otherwise in order. */
export function convertArray(array: NumberArray, spec: ContentsSpec): BufferContents {
  const layout = layoutOf(spec.type);
  const stored = array.fields;
  const mapping = mapElements(
    array.shape,
    stored.map(({ name }) => name),
    spec,
  );
  const { group, picks } = mapping;
  const size = sizeForValues(mapping.valueShape, spec);

  const isSame =
    picks.length === group &&
    layout.stride * stored.length === array.stride * layout.fields.length &&
    layout.fields.length % stored.length === 0 &&
    layout.fields.every((to, index) => {
      const from = stored[picks[index % group]!]!;
      const fromOffset = Math.floor(index / stored.length) * array.stride + from.offset;
      return keepsBits(from, to) && to.offset === fromOffset && !from.bigEndian;
    });

  const convert = (bytes: Uint8Array, first: number): void => {
    const firstValue = first * layout.fields.length;
    const count = (bytes.length / layout.stride) * layout.fields.length;
    const recordsPerGroup = group / stored.length;
    const firstRecord = Math.floor(firstValue / picks.length) * recordsPerGroup;
    const endRecord = Math.ceil((firstValue + count) / picks.length) * recordsPerGroup;
    // Records may be much wider than the elements that they fill, so only a window of them is held.
    const windowRecords = Math.ceil(WINDOW_BYTES / array.stride / recordsPerGroup) * recordsPerGroup;
    let [windowStart, windowEnd] = [firstRecord, firstRecord];
    let input: Uint8Array = new Uint8Array();
    let inputView = viewOf(input);
    const view = viewOf(bytes);

    for (let value = 0; value < count; value++) {
      const to = layout.fields[value % layout.fields.length]!;
      const writeAt = Math.floor(value / layout.fields.length) * layout.stride + to.offset;
      const format = NUMBER_FORMATS[to.type];
      const pick = picks[(firstValue + value) % picks.length]!;
      if (pick === OPAQUE) {
        format.write(view, writeAt, 255);
        continue;
      }
      const position = Math.floor((firstValue + value) / picks.length) * group + pick;
      const record = Math.floor(position / stored.length);
      if (record >= windowEnd) {
        [windowStart, windowEnd] = [windowEnd, Math.min(endRecord, windowEnd + windowRecords)];
        input = readRange(array.source, windowStart * array.stride, (windowEnd - windowStart) * array.stride);
        swapToLittleEndian(input, array);
        inputView = viewOf(input);
      }
      const from = stored[position % stored.length]!;
      const readAt = (record - windowStart) * array.stride + from.offset;
      if (keepsBits(from, to)) {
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
  const warnings = [...(array.warnings ?? []), ...mapping.warnings];
  if (stored[0]!.isUntyped && layout.fields.every((to) => !keepsBits(stored[0]!, to)))
    warnings.push(ASSUMED_BFLOAT);
  return { ...size, isZero: false, warnings, chunks: () => makeChunks(size, isSame ? copy : convert) };
}

function keepsBits(from: StoredField, { type }: Field): boolean {
  return from.type === type || (from.isUntyped === true && (type === "u16" || type === "i16"));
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
