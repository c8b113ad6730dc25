// The buffer that a proposal gives to a pointer or to a shader's block.
import { countElements, type ElementType, layoutOf } from "../../../experiment/data/element-type.ts";
import { isFloat, NUMBER_FORMATS } from "../../../experiment/data/number-types.ts";
import { type DeclaredField, declaredFields } from "../../../experiment/data/struct-write.ts";
import type { BufferSpec } from "../../../experiment/schema.ts";
import { measureOf } from "../../../experiment/sizes.ts";
import type { BufferNeed } from "../kernel-interface.ts";
import { elementTypeOf, type ExpectedContents } from "../kernels/expected-contents.ts";
import { type Extent, firstData, firstFields, guessByName } from "../kernels/first-values.ts";

/** A buffer with one element for each thread has no size yet, since it may follow another's. */
export function suggestBuffer(need: BufferNeed, extent: Extent, seed: number): BufferSpec {
  const { contents, reads, writes } = need;
  const declared = contents && elementTypeOf(contents);
  const type = declared ?? need.element;
  const fields = declared ? declaredFields(contents.element)! : layoutOf(type).fields;
  const count = countOf(need, layoutOf(type).stride, declared !== undefined, extent.shape);
  const size = count === undefined ? {} : { length: count };

  if (contents?.header)
    return { type, ...size, ...(reads && withHeader(contents, need.element, extent, seed)) };
  if (count === undefined && extent.shape.length === 2 && isPixel(need, type))
    return { type: "rgba8", ...(reads && { init: { random: [0, 256], seed } }) };
  // What is both read and written in one place is a total or a counter.
  if (!reads || (count === 1 && writes)) return { type, ...size };
  if (count === 1) return { type, ...size, edits: firstFields(fields, extent) };
  return { type, ...size, init: firstData(fields, seed) };
}

/** Undefined for one element for each thread. */
function countOf(
  need: BufferNeed,
  stride: number,
  isDeclared: boolean,
  shape: readonly number[],
): number | undefined {
  const { contents, minimumBytes = 0, reach } = need;
  const threads = countElements(shape);
  const ownStride = isDeclared || !contents ? stride : contents.stride;
  const { count: fixed, rowLength = 1, header } = contents ?? {};
  const rows = rowLength > 1 && shape.length > 1 ? measureOf(shape, "height") : threads;
  const elements = fixed ?? (reach ? Math.ceil(reach / ownStride) : Math.max(threads, rows * rowLength));
  const count = Math.ceil(Math.max(minimumBytes, (header?.bytes ?? 0) + elements * ownStride) / stride);
  return count === threads && fixed === undefined && !reach ? undefined : count;
}

/** Four bytes for each thread of a two-dimensional kernel are most often a pixel. */
function isPixel({ contents, reads }: BufferNeed, type: ElementType): boolean {
  const { stride, fields } = layoutOf(type);
  if (stride !== 4) return false;
  if (fields.length === 4) return fields.every((field) => field.type === "u8");
  // With no declaration, a word's sign is unknown, and one that is read may be an index.
  return contents ? type === "u32" : !reads && !isFloat(fields[0]!.type);
}

/** The buffer is plain words, so a header's numbers of another type are given as the word with their bits. */
function withHeader(
  { header, element }: ExpectedContents,
  type: BufferNeed["element"],
  { shape }: Extent,
  seed: number,
): Pick<BufferSpec, "init" | "edits"> {
  const word = NUMBER_FORMATS[type];
  const view = new DataView(new ArrayBuffer(8));
  const edits = (declaredFields(header!) ?? []).flatMap(({ name, type: own, offset }: DeclaredField) => {
    if (NUMBER_FORMATS[own].bytes !== word.bytes || word.bytes !== 4) return [];
    const guess = guessByName(name, own, shape.length > 1);
    NUMBER_FORMATS[own].write(view, 0, typeof guess === "number" ? guess : measureOf(shape, guess));
    return [[String(offset / word.bytes), Number(word.read(view, 0))] as const];
  });
  const fields = declaredFields(element) ?? [];
  const isUniform = fields.length > 0 && fields.every((field) => field.type === type);
  return {
    ...(isUniform && { init: firstData(fields, seed) }),
    ...(edits.length > 0 && { edits: Object.fromEntries(edits) }),
  };
}
