// Decides what image a buffer is: its size from the buffer's shape, and its format from the shader or the buffer's type.
import type { ImageView, ReflectedImage } from "../../../compiler/spirv/reader/descriptors.ts";
import { countElements, layoutOf, typeLabel } from "../../../experiment/data/element-type.ts";
import { NUMBER_FORMATS, type NumberType } from "../../../experiment/data/number-types.ts";
import type { TexelLayout } from "../../../experiment/data/texel-conversion.ts";
import { findTexelFormat, holdsIntegers, TEXEL_FORMATS } from "../../../experiment/data/texel-formats.ts";
import type { TexelFormat, TexelKind } from "../../../experiment/data/texel-formats.ts";
import { toTriple } from "../../../experiment/steps.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { formatPlural } from "../../../protocol/format.ts";
import type { ImageShape, Texels } from "../../../protocol/resources.ts";
import type { PlannedBuffer } from "../planned-buffer.ts";

/** The `shape` that each kind of image takes. */
const AXES: Readonly<Record<ImageView, readonly string[]>> = {
  buffer: ["texels"],
  "1D": ["columns"],
  "2D": ["rows", "columns"],
  "3D": ["slices", "rows", "columns"],
  "1D array": ["layers", "columns"],
  "2D array": ["layers", "rows", "columns"],
  cube: ["6", "side", "side"],
  "cube array": ["6 × cubes", "side", "side"],
};

type Refuse = (problem: string, help: string) => ScoriaError;

/** `subject` names the binding. The note says how values are converted, if they are. */
export function bufferAsTexels(
  buffer: PlannedBuffer,
  image: ReflectedImage,
  subject: string,
): { texels: Texels; note?: string } {
  const refuse: Refuse = (problem, help) =>
    new ScoriaError({ message: `buffer "${buffer.name}" does not fit ${subject}: ${problem}`, help });
  const declared = image.format === undefined ? undefined : findTexelFormat(image.format);
  if (image.format !== undefined && !declared)
    throw refuse(`the format ${image.format} is not supported`, "declare another");
  const { layout, shape } = splitChannels(buffer, image.view, declared, refuse);
  const format = declared ?? chooseFormat(layout, image.numbers);
  const texels = { format, isDeclared: !!declared, view: image.view, ...sizeOf(shape, image.view, refuse) };
  if (declared && isPacked(layout, declared))
    return {
      texels,
      note: `each ${typeLabel(buffer.spec.type)} of buffer "${buffer.name}" holds the bits of one ${format.name} texel`,
    };

  checkConversion(layout, format, refuse);
  const isSameType = layout.type === format.channelType;
  if (isSameType && layout.channels === format.bits.length && layout.stride === format.bytes)
    return { texels };
  const { kind, max } = NUMBER_FORMATS[layout.type];
  const scale = kind === "float" || holdsIntegers(format) ? "" : `, where its ${max} is 1`;
  return {
    texels: { ...texels, convertedFrom: layout },
    note: isSameType
      ? undefined
      : `buffer "${buffer.name}" (${layout.type}) is converted to ${format.name} for ${subject}${scale}`,
  };
}

/** A word can be a whole texel of narrow channels, and four bytes can be one word. */
function isPacked({ type, channels, stride }: TexelLayout, { name, bits, bytes }: TexelFormat): boolean {
  if (stride !== 4 || bytes !== 4) return false;
  return channels === 1
    ? /^[iu]32$/.test(type) && bits.length > 1
    : type === "u8" && channels === 4 && name === "r32ui";
}

/** The channels are an element's fields, or else a last dimension that the image has no use for. */
function splitChannels(
  { spec, shape, length }: PlannedBuffer,
  view: ImageView,
  declared: TexelFormat | undefined,
  refuse: Refuse,
): { layout: TexelLayout; shape: readonly number[] } {
  const { fields, stride } = layoutOf(spec.type);
  const { type } = fields[0]!;
  const { bytes } = NUMBER_FORMATS[type];
  if (
    fields.length > 4 ||
    fields.some((field, index) => field.type !== type || field.offset !== index * bytes)
  )
    throw refuse("its struct is not a texel", "a texel is one to four numbers of one type, side by side");
  const whole = { layout: { type, channels: fields.length, stride }, shape };
  if (fields.length > 1) return whole;

  const [last, wanted] = [shape.at(-1)!, declared?.bits.length];
  const inGroups = (channels: number, outer: readonly number[]): typeof whole => ({
    layout: { type, channels, stride: channels * stride },
    shape: outer,
  });
  const hasSpareAxis = shape.length > AXES[view].length && last <= 4 && stride === bytes;
  if (
    hasSpareAxis &&
    (wanted === undefined ||
      wanted === last ||
      (wanted === 4 && last === 3) ||
      (view !== "buffer" && wanted > 1))
  )
    return inGroups(last, shape.slice(0, -1));
  // A texel buffer has no shape, so a plain list of numbers is taken a texel at a time.
  const isList = view === "buffer" && wanted && length % wanted === 0 && stride === bytes;
  return isList && !isPacked(whole.layout, declared!) ? inGroups(wanted, [length / wanted]) : whole;
}

function sizeOf(
  given: readonly number[],
  view: ImageView,
  refuse: Refuse,
): Pick<ImageShape, "extent" | "layers"> {
  if (view === "buffer") return { extent: [countElements(given), 1, 1], layers: 1 };
  const axes = AXES[view].length;
  const sides = toTriple(given.slice(-axes).reverse());
  const [width, height, depth] = sides;
  const isCubic = width === height && (view === "cube" ? depth === 6 : depth % 6 === 0);
  const isFlat = given.length === 1 && axes > 1 && view !== "1D array";
  if (isFlat || countElements(sides) !== countElements(given) || (view.startsWith("cube") && !isCubic)) {
    throw refuse(
      isFlat
        ? `it has no shape, and a ${view} image needs one`
        : `its shape ${given.join("×")} is not that of a ${view} image`,
      `give it "shape": [${AXES[view].join(", ")}]`,
    );
  }
  if (view === "1D array") return { extent: [width, 1, 1], layers: height };
  return view === "3D" ? { extent: sides, layers: 1 } : { extent: [width, height, 1], layers: depth };
}

/** For a shader that declares none: the format with the buffer's own numbers, or else one of 32 bits. */
function chooseFormat({ type, channels }: TexelLayout, numbers: ReflectedImage["numbers"]): TexelFormat {
  const kinds: TexelKind[] =
    numbers === "float" ? ["unorm", "snorm", "float"] : [numbers === "int" ? "sint" : "uint"];
  const withType = (wanted: NumberType): TexelFormat | undefined =>
    TEXEL_FORMATS.find(
      ({ kind, bits, channelType }) =>
        kinds.includes(kind) && channelType === wanted && bits.length === (channels === 3 ? 4 : channels),
    );
  return withType(type) ?? withType(({ float: "f32", int: "i32", uint: "u32" } as const)[numbers])!;
}

function checkConversion({ type, channels }: TexelLayout, format: TexelFormat, refuse: Refuse): void {
  const { name, kind, bits, channelType = "f32" } = format;
  const own = NUMBER_FORMATS[type];
  const fitting = channelType === "u8" && bits.length === 4 ? "rgba8" : channelType;
  const retype = `give it the type ${holdsIntegers(format) && !format.channelType ? "u16" : fitting}`;
  if (holdsIntegers(format) ? own.kind === "float" : own.kind !== "float" && own.bytes > 2) {
    const [seen, alternative] = holdsIntegers(format) ? ["integers", "floats"] : ["floats", "integers"];
    throw refuse(
      `it holds ${type}, and the shader sees ${seen}`,
      `${retype}, or declare an image of ${alternative}`,
    );
  }
  if ((kind === "unorm" && own.kind === "signed") || (kind === "snorm" && own.kind === "unsigned"))
    throw refuse(`it holds ${type}, and ${name} is ${kind === "unorm" ? "unsigned" : "signed"}`, retype);
  if (channels === bits.length || (channels === 3 && bits.length === 4)) return;
  throw refuse(
    `it has ${formatPlural(channels, "channel")}, and ${name} has ${bits.length}`,
    bits.length === 1 || fitting === "rgba8"
      ? retype
      : `end its "shape" with ${bits.length}, or give it a struct of ${bits.length} numbers`,
  );
}
