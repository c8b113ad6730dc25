// The buffer that a proposal gives to a pointer or to a shader's block.
import { byteKey } from "../../../experiment/data/edits.ts";
import { countElements, type ElementType, layoutOf } from "../../../experiment/data/element-type.ts";
import { isFloat } from "../../../experiment/data/number-types.ts";
import { declaredFields } from "../../../experiment/data/struct-write.ts";
import type { BufferSpec } from "../../../experiment/schema.ts";
import { measureOf } from "../../../experiment/sizes.ts";
import type { BufferNeed } from "../kernel-interface.ts";
import { elementTypeOf, type ExpectedContents } from "../kernels/expected-contents.ts";
import { type Extent, firstData, firstFields, firstValue } from "../kernels/first-values.ts";

/** A buffer with one element for each thread has no size yet, since it may follow another's. */
export function suggestBuffer(need: BufferNeed, extent: Extent, seed: number): BufferSpec {
  const { contents, reads, writes } = need;
  if (contents?.header) return withHeader(need, contents, extent, seed);
  const declared = contents && elementTypeOf(contents);
  const type = declared ?? need.element;
  const fields = declared ? declaredFields(contents.element)! : layoutOf(type).fields;
  const count = countOf(need, layoutOf(type).stride, declared !== undefined, extent.shape);
  const size = count === undefined ? {} : { length: count };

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

/**
 * A header shifts the array, so the elements keep their own type only if it is as long as a whole number of them.
 * Either way its fields are set by their bytes.
 */
function withHeader(
  need: BufferNeed,
  contents: ExpectedContents,
  { shape }: Extent,
  seed: number,
): BufferSpec {
  const { header, element, stride } = contents;
  const own = header!.bytes % stride === 0 ? elementTypeOf({ ...contents, header: undefined }) : undefined;
  const type = own ?? need.element;
  const length = countOf(need, layoutOf(type).stride, false, shape);
  const fields = declaredFields(element) ?? [];
  const fits = fields.length > 0 && (own !== undefined || fields.every((field) => field.type === type));
  const headerFields = declaredFields(header!) ?? [];
  const edits = headerFields.map((field) => {
    const value = firstValue(field.name, { number: field.type }, { shape });
    return [byteKey(field), field.first ?? (field.isRaw ? 0 : value)] as const;
  });
  return {
    type,
    length,
    ...(need.reads && fits && { init: firstData(fields, seed) }),
    ...(need.reads && edits.length > 0 && { edits: Object.fromEntries(edits) }),
  };
}
