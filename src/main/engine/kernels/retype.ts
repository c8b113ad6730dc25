// Gives a buffer the type that a kernel expects, and keeps as much of its size and its data as still fits.
import { describeBuffer } from "../../../experiment/data/contents.ts";
import { editKey, isByteKey } from "../../../experiment/data/edits.ts";
import { countElements, type ElementType, layoutOf } from "../../../experiment/data/element-type.ts";
import { DataError } from "../../../experiment/data/errors.ts";
import { declaredFields } from "../../../experiment/data/struct-write.ts";
import type { BufferSpec } from "../../../experiment/schema.ts";
import { elementTypeOf, type ExpectedContents } from "./expected-contents.ts";
import { type Extent, firstData, firstFields } from "./first-values.ts";
import { findMismatch, type GivenBuffer, isRawFile } from "./mismatch.ts";

/** The keys to change; `undefined` removes one. */
export type Retyping = Partial<BufferSpec> & { readonly type: ElementType };

/** The buffer's own declaration under another layout if that fits, or else the kernel's. */
export function fittingType(expected: ExpectedContents, given: GivenBuffer): ElementType | undefined {
  const { type } = given.spec;
  if (typeof type === "string") return elementTypeOf(expected);
  for (const layout of expected.rules) {
    const candidate = { struct: type.struct, layout };
    if (succeeds(() => !findMismatch(expected, { ...given, spec: { ...given.spec, type: candidate } })))
      return candidate;
  }
  const { element } = expected;
  if (element.kind !== "struct") return elementTypeOf(expected);
  // Listed values go by position, so fields that both have keep the buffer's order.
  const order = layoutOf(type).fields.map(({ name }) => name.replace(/[.[].*/, ""));
  const members = element.members.every(({ name }) => order.includes(name))
    ? element.members.toSorted((a, b) => order.indexOf(a.name) - order.indexOf(b.name))
    : element.members;
  return elementTypeOf({ ...expected, element: { ...element, members } });
}

/** Undefined if the buffer's data would not go into the new type. `own` is its entry as the experiment has it. */
export function retype(
  expected: ExpectedContents,
  given: GivenBuffer,
  own: BufferSpec,
  extent: Extent,
): Retyping | undefined {
  const { spec, shape } = given;
  const type = fittingType(expected, given);
  // A raw file's bytes would only be given another name, and stay as wrong.
  if (!type || isRawFile(spec)) return undefined;
  const { fields } = layoutOf(type);
  const [before, after] = [layoutOf(spec.type).fields.length, fields.length];
  const isCell = (key: string): boolean =>
    isByteKey(key) || fields.some((field) => editKey(Number.parseInt(key), field) === key);
  const kept = Object.entries(own.edits ?? {}).filter(([key]) => isCell(key));
  const edits = kept.length > 0 ? Object.fromEntries(kept) : undefined;
  const fits = (changes: Retyping): boolean =>
    succeeds(() => {
      const sized = "length" in changes ? {} : { shape: [...shape], length: undefined };
      return describeBuffer({ ...spec, ...changes, ...sized, edits: undefined }) !== null;
    });
  const unsized = { like: undefined, length: undefined, shape: undefined };

  if (spec.file !== undefined || (spec.init && "values" in spec.init)) {
    const changes = { type, edits, ...(before !== after && unsized) };
    const values = countElements(shape) * before;
    const isWhole = before === after || (before === 1 && (shape.at(-1) ?? 1) % after === 0) || after === 1;
    return isWhole && values % after === 0 && fits(changes) ? changes : undefined;
  }
  const declared = declaredFields(expected.element)!;
  if (expected.count === 1 && before !== after) {
    const first = firstFields(declared, extent);
    return { type, ...unsized, length: 1, init: undefined, edits: { ...first, ...edits } };
  }
  // Plain numbers that made whole elements become those elements.
  const hadRows = shape.length > 1 && shape.at(-1) === after;
  const hadRuns = countElements(shape) === countElements(extent.shape) * after;
  const grouped =
    before === 1 && after > 1 && (hadRows || hadRuns)
      ? hadRows
        ? shape.slice(0, -1)
        : extent.shape
      : undefined;
  const size = grouped && {
    ...unsized,
    ...(grouped.length > 1 ? { shape: [...grouped] } : { length: grouped[0] }),
  };
  const changes = { type, edits, ...size };
  return fits(changes) ? changes : { ...changes, init: firstData(declared, 1) };
}

function succeeds(test: () => boolean): boolean {
  try {
    return test();
  } catch (error) {
    if (error instanceof DataError) return false;
    throw error;
  }
}
