import { makeChunks, type BufferContents, type BufferSize, type Chunk } from "./chunks.ts";
import { applyEdits } from "./edits.ts";
import { countElements, layoutOf, type ElementLayout } from "./element-type.ts";
import { DataError, locate } from "./errors.ts";
import { DATA_LIMITS } from "./limits.ts";
import { NUMBER_FORMATS, viewOf } from "./number-types.ts";
import type { BufferSpec, ValueList } from "./schema.ts";
import { makeSequences, type GeneratedInit } from "./sequences.ts";
import { declaredShape, sizeOf } from "./size.ts";
import { ValueWriter } from "./value-writer.ts";
import { readValue } from "./values.ts";

export type { BufferContents, BufferSize };

/** Checks a buffer's entry and gives its size, without making its data. Undefined when only its file can say. */
export function describeBuffer(spec: BufferSpec): BufferSize | undefined {
  if (spec.file === undefined) {
    const { shape, length, byteLength } = generateContents(spec);
    return { shape, length, byteLength };
  }
  if (spec.init) throw new DataError('"init" and "file" both give the initial data', "remove one of them");
  const layout = layoutOf(spec.type);
  const shape = declaredShape(spec);
  return shape && sizeOf(shape, layout);
}

/** The initial data of a buffer that has no `file`. */
export function generateContents(spec: BufferSpec): BufferContents {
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
  const checked = makeSequences(init, layout, size.length);
  const isZero =
    "fill" in init && checked.every((sequence) => sequence(0) === 0n || Object.is(sequence(0), 0));

  const chunks = (): Iterable<Chunk> => {
    const sequences = makeSequences(init, layout, size.length);
    return makeChunks(size, (bytes, first) => {
      if (isZero) return;
      const view = viewOf(bytes);
      const end = "fill" in init ? stride : bytes.length;
      fields.forEach(({ type, offset }, field) => {
        const { write } = NUMBER_FORMATS[type];
        const sequence = sequences[field]!;
        for (let at = offset, index = first; at < end; at += stride) write(view, at, sequence(index++));
      });
      for (let filled = end; filled < bytes.length; filled *= 2) bytes.copyWithin(filled, 0, filled);
    });
  };
  return { ...size, isZero, chunks };
}

function listedContents(values: ValueList, spec: BufferSpec): BufferContents {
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
