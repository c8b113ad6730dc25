// Makes a buffer's initial bytes from its entry in an experiment. This folder defines the element types,
// converts values to them without silent loss, and decodes text. formats/ reads data files on top of it.
import { makeChunks, type BufferContents, type BufferSize, type Chunk } from "./chunks.ts";
import { writeColumn } from "./columns.ts";
import { applyEdits } from "./edits.ts";
import { countElements, layoutOf, type ElementLayout } from "./element-type.ts";
import { DataError, locate } from "./errors.ts";
import { DATA_LIMITS } from "./limits.ts";
import type { ContentsSpec, ValueList } from "./schema.ts";
import { makeSequences, type GeneratedInit } from "./sequences.ts";
import { declaredShape, sizeOf } from "./size.ts";
import { ValueWriter } from "./value-writer.ts";
import { readValue } from "./values.ts";

export type { BufferContents, BufferSize };

/** A batch is small enough to stay in the L1 cache while each of its fields is written. */
const BATCH_ELEMENTS = 2048;

/** Checks a buffer's entry and gives its size, without making its data. Undefined if the size depends on its file. */
export function describeBuffer(spec: ContentsSpec): BufferSize | undefined {
  if (spec.file === undefined) {
    const { shape, length, byteLength } = generateContents(spec);
    return { shape, length, byteLength };
  }
  if (spec.init) throw new DataError('"init" and "file" both give the initial data', "remove one of them");
  const layout = layoutOf(spec.type);
  const shape = declaredShape(spec);
  return shape && spec.resizedWidth === undefined ? sizeOf(shape, layout) : undefined;
}

/** The initial data of a buffer that has no `file`. */
export function generateContents(spec: ContentsSpec): BufferContents {
  const { init } = spec;
  if (init && "values" in init) return applyEdits(listedContents(init.values, spec), spec);

  const layout = layoutOf(spec.type);
  const shape = declaredShape(spec);
  if (!shape) throw new DataError("the buffer has no size", 'give it a "length", a "shape" or a "file"');
  return applyEdits(sequenceContents(init ?? { fill: 0 }, layout, sizeOf(shape, layout)), spec);
}

export function collectBytes(contents: BufferContents): Uint8Array {
  const whole = new Uint8Array(contents.byteLength);
  if (!contents.isZero) for (const { offset, bytes } of contents.chunks()) whole.set(bytes, offset);
  return whole;
}

function sequenceContents(init: GeneratedInit, layout: ElementLayout, size: BufferSize): BufferContents {
  const { stride, fields } = layout;
  const isFill = "fill" in init;
  const firstValues = makeSequences(init, layout, size.length).map(
    (sequence) => sequence(0, new Float64Array(1))[0],
  );
  const isZero = isFill && firstValues.every((value) => value === 0n || Object.is(value, 0));

  const chunks = (): Iterable<Chunk> => {
    const sequences = makeSequences(init, layout, size.length);
    const room = new Float64Array(isFill ? 1 : Math.min(size.length, BATCH_ELEMENTS));
    return makeChunks(size, (bytes, first) => {
      const end = isFill ? stride : bytes.length;
      for (let offset = 0; offset < end; offset += room.length * stride) {
        const batch = bytes.subarray(offset, offset + room.length * stride);
        fields.forEach((field, number) => {
          const column = sequences[number]!(first + offset / stride, room.subarray(0, batch.length / stride));
          writeColumn(batch, stride, field, column);
        });
      }
      for (let filled = end; filled < bytes.length; filled *= 2) bytes.copyWithin(filled, 0, filled);
    });
  };
  return { ...size, isZero, chunks };
}

function listedContents(values: ValueList, spec: ContentsSpec): BufferContents {
  const writer = new ValueWriter(spec);
  const shape: number[] = [];
  for (let list: unknown = values; Array.isArray(list); list = list[0]) shape.push(list.length);
  let isRegular = true;

  const visit = (list: ValueList, path: string, depth: number): void => {
    if (depth > DATA_LIMITS.dimensions) {
      throw new DataError(`"values" is nested deeper than the limit of ${DATA_LIMITS.dimensions}`);
    }
    isRegular &&= list.length === shape[depth];
    list.forEach((item, index) => {
      if (Array.isArray(item)) return visit(item, `${path}[${index}]`, depth + 1);
      try {
        writer.push(readValue(item, writer.field.type));
      } catch (error) {
        throw locate(error, `${path}[${index}]`);
      }
    });
  };
  visit(values, "values", 0);
  return writer.finish(isRegular && countElements(shape) === writer.count ? shape : undefined);
}
