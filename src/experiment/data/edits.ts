import type { BufferContents, Chunk } from "./chunks.ts";
import { layoutOf, type ElementLayout, type Field } from "./element-type.ts";
import { DataError, locate, quote } from "./errors.ts";
import { NUMBER_FORMATS, NUMBER_TYPES, viewOf } from "./number-types.ts";
import type { ContentsSpec } from "./schema.ts";
import { toScalar } from "./values.ts";

/** A cell's key in `edits`: `12`, or `12.mass`. */
export function editKey(index: number, { name }: Field): string {
  return name ? `${index}.${name}` : String(index);
}

/** The key of a number that the buffer's type does not describe, by its type and its first byte: `u32@4`. */
export function byteKey({ type, offset }: Field): string {
  return `${type}@${offset}`;
}

export const isByteKey = (key: string): boolean => key.includes("@");

function placeOfBytes(key: string, { byteLength }: BufferContents): Omit<Field, "name"> {
  const [, name, digits] = /^(\w+)@(0|[1-9]\d*)$/.exec(key) ?? [];
  const type = NUMBER_TYPES.find((each) => each === name);
  if (!type) throw new DataError("this is not a type and a byte offset", 'write it like "u32@4"');
  const [offset, { bytes }] = [Number(digits), NUMBER_FORMATS[type]];
  if (offset + bytes > byteLength)
    throw new DataError(
      `it ends past the buffer's ${byteLength} bytes`,
      "remove the edit, or lengthen the buffer",
    );
  return { type, offset };
}

function placeOfCell(
  key: string,
  { length }: BufferContents,
  { stride, fields }: ElementLayout,
): Omit<Field, "name"> {
  const index = Number.parseInt(key, 10);
  const field = fields.find((each) => editKey(index, each) === key);
  if (field && index >= 0 && index < length)
    return { type: field.type, offset: index * stride + field.offset };
  throw new DataError(
    `there is no such cell among the buffer's ${length} elements`,
    `remove the edit, or name a cell such as "${editKey(0, fields[0]!)}"`,
  );
}

/** `contents`, with the single values of `spec.edits` written over them. */
export function applyEdits(contents: BufferContents, spec: ContentsSpec): BufferContents {
  const layout = layoutOf(spec.type);
  const edits = Object.entries(spec.edits ?? {}).map(([key, written]) => {
    try {
      const { type, offset } = isByteKey(key)
        ? placeOfBytes(key, contents)
        : placeOfCell(key, contents, layout);
      const encoded = new Uint8Array(NUMBER_FORMATS[type].bytes);
      NUMBER_FORMATS[type].write(viewOf(encoded), 0, toScalar(written, type));
      return { at: offset, encoded };
    } catch (error) {
      throw locate(error, `edit ${quote(key)}`);
    }
  });
  if (edits.length === 0) return contents;

  function* chunks(): Generator<Chunk> {
    for (const { offset, bytes } of contents.chunks()) {
      for (const { at, encoded } of edits) {
        // An edit by bytes can lie across two chunks.
        const [start, end] = [Math.max(at, offset), Math.min(at + encoded.length, offset + bytes.length)];
        if (start < end) bytes.set(encoded.subarray(start - at, end - at), start - offset);
      }
      yield { offset, bytes };
    }
  }
  return { ...contents, isZero: false, chunks };
}
