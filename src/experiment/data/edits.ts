import type { BufferContents, Chunk } from "./chunks.ts";
import { layoutOf, type Field } from "./element-type.ts";
import { DataError, locate, quote } from "./errors.ts";
import { NUMBER_FORMATS, viewOf } from "./number-types.ts";
import type { ContentsSpec } from "./schema.ts";
import { toScalar } from "./values.ts";

/** A cell's key in `edits`: `12`, or `12.mass`. */
export function editKey(index: number, { name }: Field): string {
  return name ? `${index}.${name}` : String(index);
}

/** `contents`, with the single values of `spec.edits` written over them. */
export function applyEdits(contents: BufferContents, spec: ContentsSpec): BufferContents {
  const { stride, fields } = layoutOf(spec.type);
  const edits = Object.entries(spec.edits ?? {}).map(([key, written]) => {
    try {
      const index = Number.parseInt(key, 10);
      const field = fields.find((each) => editKey(index, each) === key);
      if (!field || !(index >= 0 && index < contents.length)) {
        throw new DataError(
          `there is no such cell among the buffer's ${contents.length} elements`,
          `remove the edit, or name a cell such as "${editKey(0, fields[0]!)}"`,
        );
      }
      return { at: index * stride + field.offset, type: field.type, value: toScalar(written, field.type) };
    } catch (error) {
      throw locate(error, `edit ${quote(key)}`);
    }
  });
  if (edits.length === 0) return contents;

  function* chunks(): Generator<Chunk> {
    for (const { offset, bytes } of contents.chunks()) {
      for (const { at, type, value } of edits) {
        if (at >= offset && at < offset + bytes.length)
          NUMBER_FORMATS[type].write(viewOf(bytes), at - offset, value);
      }
      yield { offset, bytes };
    }
  }
  return { ...contents, isZero: false, chunks };
}
