// The buffers that a proposal gives to a shader's images, and to the addresses that it follows.
import type { Block } from "../../../compiler/spirv/reader/blocks.ts";
import type { ReflectedImage } from "../../../compiler/spirv/reader/descriptors.ts";
import { countElements } from "../../../experiment/data/element-type.ts";
import { NUMBER_FORMATS } from "../../../experiment/data/number-types.ts";
import { findTexelFormat } from "../../../experiment/data/texel-formats.ts";
import type { BufferSpec } from "../../../experiment/schema.ts";
import { toTriple } from "../../../experiment/steps.ts";
import { type BufferNeed, needOfBlock } from "../kernel-interface.ts";

const UNDECLARED_FORMATS = { float: "rgba8", int: "r32i", uint: "r32ui" } as const;
const SIDE = 256;

function shapeOf({ view }: ReflectedImage, threads: readonly number[]): number[] {
  const [width, height, depth] = toTriple(threads);
  // A grid with fewer axes than the image says little about its size.
  const plane = threads.length > 1 ? [height, width] : [SIDE, SIDE];
  if (view === "buffer") return [countElements(threads)];
  if (view === "1D") return [width];
  if (view === "1D array") return [height, width];
  if (view.startsWith("cube")) return [6, plane[1]!, plane[1]!];
  return view === "2D" ? plane : [depth, ...plane];
}

/** A buffer with the image's own numbers, so that nothing is converted. */
export function suggestImage(
  image: ReflectedImage,
  reads: boolean,
  threads: readonly number[],
  seed: number,
): BufferSpec {
  const format = findTexelFormat(image.format ?? "") ?? findTexelFormat(UNDECLARED_FORMATS[image.numbers])!;
  const { kind, bits, channelType: type = kind === "uint" ? "u16" : "f32" } = format;
  const shape = shapeOf(image, threads);
  const { min, max } = NUMBER_FORMATS[type];
  const isFraction = type.startsWith("f");
  const range: [number, number] = kind.endsWith("norm")
    ? [Number(min), Number(max) + 1]
    : [0, Math.min(100, 2 ** bits.at(-1)!)];
  const init = reads && { init: { random: isFraction ? ([0, 1] as [number, number]) : range, seed } };
  if (type === "u8" && bits.length === 4) return { type: "rgba8", shape, ...init };
  const channels = [..."rgba"].slice(0, bits.length).join(", ");
  return { type: bits.length > 1 ? { struct: `${type} ${channels};` } : type, shape, ...init };
}

/** Nothing checks an access through an address, so its buffer has a whole element of the array for each thread. */
export function needOfTarget(
  block: Block,
  name: string,
  threads: readonly number[],
): Omit<BufferNeed, "reads" | "writes"> {
  const { minimumBytes, array, pointers } = block;
  const arrayBytes = array ? array.offset + array.stride * countElements(threads) : 0;
  return { ...needOfBlock(block, name), pointers, array, minimumBytes: Math.max(minimumBytes, arrayBytes) };
}

/** A buffer that holds addresses. `addTarget` makes the buffer that one of them points to, and gives its name. */
export function suggestHolder(
  { pointers = [], array, minimumBytes = 0 }: BufferNeed,
  threads: readonly number[],
  addTarget: (name: string, target: Block) => string,
): BufferSpec {
  const addressesBy = (keyOf: (word: number) => string): Pick<BufferSpec, "addresses"> => {
    const entries = pointers.map(
      ({ name, offset, target }) => [keyOf(offset / 8), addTarget(name, target)] as const,
    );
    return entries.length > 0 ? { addresses: Object.fromEntries(entries) } : {};
  };
  const length = countElements(threads);
  if (array?.offset !== 0) {
    const bytes = Math.max(minimumBytes, array ? array.offset + array.stride * length : 0);
    return { type: "u64", length: Math.ceil(bytes / 8), ...addressesBy(String) };
  }
  if (array.stride === 8) return { type: "u64", length, ...addressesBy(() => "*") };
  return {
    type: { struct: `u64 words[${Math.ceil(array.stride / 8)}];` },
    length,
    ...addressesBy((word) => `*.words[${word}]`),
  };
}
