// Compares a buffer's type with what a kernel expects of it. Kernels often take bytes or words on purpose, to unpack
// them, so this reports only what would be read as other numbers than were written.
import {
  type ElementLayout,
  type Field,
  layoutOf,
  typeLabel,
} from "../../../experiment/data/element-type.ts";
import { formatOf } from "../../../experiment/data/file-formats.ts";
import { isFloat, NUMBER_FORMATS, type NumberType } from "../../../experiment/data/number-types.ts";
import { declaredFields } from "../../../experiment/data/struct-write.ts";
import type { SizedBuffer } from "../../../experiment/sizes.ts";
import { countElements } from "../../../experiment/data/element-type.ts";
import type { ExpectedContents } from "./expected-contents.ts";

export interface GivenBuffer {
  readonly spec: SizedBuffer;
  readonly shape: readonly number[];
}

/** Two halves of a sentence: what the buffer has, and what the kernel has instead. */
export interface Mismatch {
  readonly found: string;
  readonly wanted: string;
  /** The same fields are in other places. */
  readonly isMoved?: boolean;
}

const PADDING = /(^|\.)_*(pad|reserved|unused|dummy)/i;
/** As the bits of an f32, any smaller number but 0 is below 1e-38. */
const LEAST_FLOAT_BITS = 2 ** 23;
const VALUES_SAMPLED = 4096;

const bytesOf = (type: NumberType): number => NUMBER_FORMATS[type].bytes;

/** A sign is no mismatch, and 16-bit floats are often held as their bits. */
function agrees(wanted: NumberType, found: NumberType): boolean {
  if (bytesOf(wanted) !== bytesOf(found)) return false;
  return wanted === found || !(isFloat(wanted) || isFloat(found)) || [wanted, found].includes("u16");
}

/** The one type of an element that is just a run of such numbers. */
function denseType({ fields, stride }: ElementLayout): NumberType | undefined {
  const type = fields[0]?.type;
  return type && fields.every((field) => field.type === type) && fields.length * bytesOf(type) === stride
    ? type
    : undefined;
}

export function isRawFile({ file, format }: SizedBuffer): boolean {
  return file !== undefined && formatOf(file, format) === "raw";
}

/** `threads` is how many run, which tells packed vectors from padded ones in a flat list. */
export function findMismatch(
  expected: ExpectedContents,
  given: GivenBuffer,
  threads?: number,
): Mismatch | undefined {
  const { spec } = given;
  const all = declaredFields(expected.element) ?? [];
  const wanted = {
    stride: expected.stride,
    fields: all.filter(({ isRaw, name }) => !isRaw && !PADDING.test(name)),
  };
  const dense = denseType({ stride: expected.stride, fields: all });
  const isStruct = typeof spec.type !== "string";
  if (wanted.fields.length === 0 || !(wanted.stride > 0)) return undefined;

  const takesWords = dense === "u32" || dense === "u64" || dense === "u8" || dense === "i8";
  // NumPy's integers have 64 bits by default, and are rarely meant as pairs of words.
  const isWide = dense === "u32" && spec.type === "i64";
  // Named integers, such as a block's width and height, are not words to unpack floats from.
  const holdsFloats = typeof spec.type === "string" && spec.type !== "rgba8" && isFloat(spec.type);
  const isNamed =
    expected.element.kind === "struct" && (isStruct || (holdsFloats && isParameters(expected, all)));
  if (takesWords && !isWide && !isNamed) return undefined;
  if (dense === "i32" && (spec.type === "rgba8" || spec.type === "i8")) return undefined;
  const isStorage = (!spec.file && !spec.init) || expected.element.kind === "struct";
  if (spec.type === "u8" ? isStorage || isRawFile(spec) : spec.type === "u32" && isRawFile(spec))
    return undefined;

  const found = layoutOf(spec.type);
  if (expected.header)
    return isStruct ? undefined : compareWithHeader(expected, wanted, found.fields[0]!.type, spec);
  if (isStruct) return compareStructs(expected, wanted, dense, found, countElements(given.shape));
  return compareNumbers(expected, wanted, given) ?? comparePadding(expected, all, given, threads);
}

/** One struct with no array, since an array may be a run of words. */
function isParameters({ count }: ExpectedContents, fields: readonly Field[]): boolean {
  return count === 1 && fields.every(({ name }) => !name.includes("["));
}

function describe({ element }: ExpectedContents, { fields }: ElementLayout): string {
  const types = [...new Set(fields.map(({ type }) => type))].join(" and ");
  if (element.kind !== "struct") return `takes ${types}`;
  return `takes ${element.name ? `the struct ${element.name}, of` : "a struct of"} ${types}`;
}

/** No one type fits a header and its array, so only a type that fits neither is wrong. */
function compareWithHeader(
  expected: ExpectedContents,
  wanted: ElementLayout,
  type: NumberType,
  spec: SizedBuffer,
): Mismatch | undefined {
  const fields = [...(declaredFields(expected.header!) ?? []), ...wanted.fields];
  const isWords = ["u8", "u32", "i32"].includes(type) || wanted.fields.every((field) => field.type === "u32");
  if (isWords || fields.some((field) => agrees(field.type, type))) return undefined;
  return { found: `holds ${typeLabel(spec.type)}`, wanted: describe(expected, wanted) };
}

function compareNumbers(
  expected: ExpectedContents,
  wanted: ElementLayout,
  { spec }: GivenBuffer,
): Mismatch | undefined {
  const { type } = layoutOf(spec.type).fields[0]!;
  if (wanted.fields.every((field) => agrees(field.type, type))) return undefined;
  const isMixed = wanted.fields.some((field) => field.type !== wanted.fields[0]!.type);
  if (type === "u32" || (type === "i32" && isMixed)) {
    const listed = listedValues(spec);
    if (listed ? areBits(listed, wanted, isMixed) : isMixed && !spec.init) return undefined;
  }
  return { found: `holds ${typeLabel(spec.type)}`, wanted: describe(expected, wanted) };
}

function listedValues({ init }: SizedBuffer): unknown[] | undefined {
  if (!init || !("values" in init || "fill" in init)) return undefined;
  return ["values" in init ? init.values : init.fill].flat(8).slice(0, VALUES_SAMPLED);
}

/** Whether words that are listed one by one look like the bits of the kernel's numbers. */
function areBits(words: readonly unknown[], { fields, stride }: ElementLayout, isMixed: boolean): boolean {
  const floats = new Set(fields.flatMap(({ type, offset }) => (type === "f32" ? offset : [])));
  const isBits = (word: unknown, index: number): boolean =>
    typeof word === "string" ||
    word === 0 ||
    !floats.has((4 * index) % stride) ||
    Math.abs(Number(word)) >= LEAST_FLOAT_BITS;
  return (
    (isMixed || floats.size > 0 || words.some((word) => typeof word === "string")) && words.every(isBits)
  );
}

/** A list of numbers can include the padding. It lacks it if its rows, or its length, count only the fields. */
function comparePadding(
  { stride, count }: ExpectedContents,
  fields: readonly Field[],
  { spec, shape }: GivenBuffer,
  threads: number | undefined,
): Mismatch | undefined {
  const size = layoutOf(spec.type).stride;
  const [packed, length] = [fields.length * size, countElements(shape)];
  if (packed >= stride || spec.type === "rgba8" || count === 1) return undefined;
  const isPacked =
    (shape.length > 1 && shape.at(-1) === fields.length) ||
    length === (count ?? threads ?? NaN) * fields.length ||
    ((length * size) % stride !== 0 && (length * size) % stride !== packed && length % fields.length === 0);
  return isPacked ? strideMismatch(packed, stride) : undefined;
}

function strideMismatch(found: number, wanted: number): Mismatch {
  return { found: `has a stride of ${found} bytes`, wanted: `has a stride of ${wanted}` };
}

function compareStructs(
  expected: ExpectedContents,
  wanted: ElementLayout,
  dense: NumberType | undefined,
  found: ElementLayout,
  length: number,
): Mismatch | undefined {
  const isStruct = expected.element.kind === "struct";
  const byName = new Map(found.fields.map((field) => [field.name, field]));
  if (isStruct && wanted.fields.every(({ name }) => byName.has(name))) {
    const moved = wanted.fields.find(({ name, offset }) => byName.get(name)!.offset !== offset);
    if (moved) {
      const found = `has the field "${moved.name}" at byte ${byName.get(moved.name)!.offset}`;
      return { found, wanted: `has it at byte ${moved.offset}`, isMoved: true };
    }
  }

  const isSingle = expected.count === 1 || length === 1;
  const isPart = (dense && !isStruct) || denseType(found) !== undefined;
  const divides = Math.max(found.stride, wanted.stride) % Math.min(found.stride, wanted.stride) === 0;
  const isRun = isPart && divides && (found.stride > wanted.stride ? !!dense : !!dense && !!denseType(found));
  if (!isSingle && found.stride !== wanted.stride && !isRun)
    return strideMismatch(found.stride, wanted.stride);

  // A kernel may read a struct as plain numbers or vectors, and pass over its padding and its other fields.
  if (dense && (!isStruct || /^[a-z]+[234]$/.test(expected.element.name ?? ""))) {
    const fits = found.fields.some(({ type }) => agrees(dense, type));
    return fits ? undefined : { found: `holds no ${dense}`, wanted: describe(expected, wanted) };
  }
  const byOffset = new Map(found.fields.map((field) => [field.offset, field]));
  for (const { name, type, offset } of wanted.fields) {
    const there = offset < length * found.stride ? byOffset.get(offset % found.stride) : undefined;
    if (there && agrees(type, there.type)) continue;
    return {
      found: `has ${there ? `"${there.name}" (${there.type})` : "no field"} at byte ${offset}`,
      wanted: `has ${name ? `"${name}" (${type})` : type} there`,
    };
  }
  return undefined;
}
