// What a shader's dispatch can be given: descriptors, and the addresses of buffers.
import type { Triple } from "../compiler/base/target.ts";
import type { DescriptorType, ImageView } from "../compiler/spirv/reader/descriptors.ts";
import type { TexelLayout } from "../experiment/data/texel-conversion.ts";
import type { TexelFormat } from "../experiment/data/texel-formats.ts";
import type { SamplerSettings } from "../experiment/bindings.ts";

export type { DescriptorType, TexelFormat };

export interface ImageShape {
  readonly format: TexelFormat;
  readonly view: ImageView;
  /** Width, height and depth. A texel buffer has only a width. */
  readonly extent: Triple;
  /** A cube has six. */
  readonly layers: number;
}

/** A buffer's contents, seen as an image or a texel buffer. */
export interface Texels extends ImageShape {
  /** How the buffer holds a texel, where its bytes are not the format's. */
  readonly convertedFrom?: TexelLayout;
  /** False if the shader takes whichever format it is given. */
  readonly isDeclared: boolean;
}

export interface Sampler extends Required<SamplerSettings> {
  /** It samples integers, which have a border colour of their own. */
  readonly forIntegers: boolean;
}

interface Descriptor {
  readonly set: number;
  readonly binding: number;
  /** Its index in an array of descriptors. */
  readonly element?: number;
  /** The shader computes the index into its array. */
  readonly isIndexed?: boolean;
}

export interface BufferBinding extends Descriptor {
  readonly type: "storage" | "uniform";
  /** The name of a buffer on the device. */
  readonly buffer: string;
  /** How many of its bytes to bind. By default all, with the padding up to a whole word. */
  readonly length?: number;
  /** False if the shader only reads it. */
  readonly writes?: boolean;
}

export interface TexelBinding extends Descriptor {
  readonly type: "storage-image" | "texture" | "combined" | "storage-texels" | "uniform-texels";
  readonly buffer: string;
  readonly texels: Texels;
  readonly reads: boolean;
  readonly writes: boolean;
  /** The sampler of a combined descriptor. */
  readonly sampler?: Sampler;
  /** Some sampler interpolates it. */
  readonly isFiltered?: boolean;
}

export interface SamplerBinding extends Descriptor {
  readonly type: "sampler";
  readonly sampler: Sampler;
}

/** One descriptor. An array has one of these for each element, in order. */
export type ShaderBinding = BufferBinding | TexelBinding | SamplerBinding;

/** A buffer that a shader reaches by its address. The device finds the address each time, since buffers move. */
export interface AddressedBuffer {
  readonly buffer: string;
  readonly writes: boolean;
  /** The shader may keep the address for a later dispatch, so the buffer must never move again. */
  readonly isKept?: boolean;
  /** The byte of the push constants that takes the address. */
  readonly pushOffset?: number;
  /** The cells of another buffer that take it. */
  readonly cells?: {
    readonly buffer: string;
    readonly offset: number;
    readonly stride: number;
    readonly count: number;
  };
}

export function countTexels({ extent: [width, height, depth], layers }: ImageShape): number {
  return width * height * depth * layers;
}

/** Such as `640×480 rgba8`. */
export function describeImage({ format, view, extent, layers }: ImageShape): string {
  const sides = extent.slice(0, view === "3D" ? 3 : /^(1D|buffer)/.test(view) ? 1 : 2).join("×");
  return `${sides} ${format.name}${layers > 1 ? `, ${layers} layers` : ""}`;
}
