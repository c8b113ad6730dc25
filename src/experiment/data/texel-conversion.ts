// Converts between a buffer's numbers and an image's texels, where the two are laid out differently.
import { DataError } from "./errors.ts";
import { halfToNumber, numberToHalf } from "./half.ts";
import { isFloat, NUMBER_FORMATS, viewOf, type NumberType } from "./number-types.ts";
import { holdsIntegers, type TexelFormat } from "./texel-formats.ts";

/** How a buffer holds one texel: `channels` numbers side by side, and then any padding. */
export interface TexelLayout {
  readonly type: NumberType;
  readonly channels: number;
  readonly stride: number;
}

/** One channel of the texel at a byte offset, with the value that a shader would see. */
interface Channel {
  read(view: DataView, at: number): number;
  /** False if the value is out of range. The nearest one is then stored. */
  write(view: DataView, at: number, value: number): boolean;
}

/** Whole numbers from `min` to `max`. With `isNormalized`, `max` stands for 1. */
function wholeChannel(
  [min, max]: readonly [number, number],
  isNormalized: boolean,
  read: Channel["read"],
  write: (view: DataView, at: number, code: number) => void,
): Channel {
  const [scale, least] = isNormalized ? [max, Math.max(min, -max)] : [1, min];
  return {
    read: (view, at) => Math.max(least, read(view, at)) / scale,
    write(view, at, value) {
      const code = Math.round(value * scale);
      write(view, at, Math.min(max, Math.max(least, code || 0)));
      return code >= least && code <= max;
    },
  };
}

function plainChannel(type: NumberType, index: number, isNormalized: boolean): Channel {
  const format = NUMBER_FORMATS[type];
  const offset = index * format.bytes;
  const read: Channel["read"] = (view, at) => Number(format.read(view, at + offset));
  const write = (view: DataView, at: number, value: number): void => format.write(view, at + offset, value);
  const max = Number(format.max);
  if (!isFloat(type)) return wholeChannel([Number(format.min), max], isNormalized, read, write);
  return {
    read,
    write(view, at, value) {
      write(view, at, value);
      return Math.abs(value) <= max || !Number.isFinite(value) || Number.isFinite(read(view, at));
    },
  };
}

/** The word must start as zero. */
function packedChannel({ kind, bits }: TexelFormat, index: number): Channel {
  const width = bits[index]!;
  const shift = bits.slice(0, index).reduce((sum, each) => sum + each, 0);
  const mask = 2 ** width - 1;
  const read: Channel["read"] = (view, at) => (view.getUint32(at, true) >>> shift) & mask;
  const write = (view: DataView, at: number, code: number): void =>
    view.setUint32(at, view.getUint32(at, true) | (code << shift), true);
  if (kind !== "float") return wholeChannel([0, mask], kind === "unorm", read, write);
  // These floats are halves with no sign and a shorter fraction.
  const dropped = 15 - width;
  return {
    read: (view, at) => halfToNumber(read(view, at) << dropped),
    write(view, at, value) {
      const code = Math.round((numberToHalf(Math.max(0, value)) & 0x7fff) / 2 ** dropped);
      write(view, at, code);
      return !(value < 0) && Number.isFinite(value) === Number.isFinite(halfToNumber(code << dropped));
    },
  };
}

function channelsOfFormat(format: TexelFormat): Channel[] {
  const { bits, channelType } = format;
  return bits.map((_, index) =>
    channelType ? plainChannel(channelType, index, !holdsIntegers(format)) : packedChannel(format, index),
  );
}

/** A buffer's integers stand for fractions if the shader sees floats, as a picture's 255 stands for 1. */
function channelsOfBuffer({ type, channels }: TexelLayout, format: TexelFormat): Channel[] {
  return Array.from({ length: channels }, (_, index) => plainChannel(type, index, !holdsIntegers(format)));
}

/** The texels for a buffer's bytes. Missing channels are 0, or 1 for alpha. A value out of range is a `DataError`. */
export function toTexels(bytes: Uint8Array, layout: TexelLayout, format: TexelFormat): Uint8Array {
  const count = Math.floor(bytes.length / layout.stride);
  const texels = new Uint8Array(count * format.bytes);
  const [from, to] = [viewOf(bytes), viewOf(texels)];
  const sources = channelsOfBuffer(layout, format);
  for (const [index, target] of channelsOfFormat(format).entries()) {
    const source = sources[index] ?? { read: (): number => Number(index === 3) };
    for (let texel = 0; texel < count; texel++) {
      const value = source.read(from, texel * layout.stride);
      if (target.write(to, texel * format.bytes, value)) continue;
      const range = { unorm: "0 to 1", snorm: "-1 to 1" }[format.kind as string];
      throw new DataError(
        `texel ${texel} holds ${value}, which ${format.name} cannot hold`,
        range
          ? `scale the data to run from ${range}, or give the buffer the type ${format.channelType ?? "u16"}`
          : "declare a wider format in the shader",
      );
    }
  }
  return texels;
}

/** Writes texels into a buffer's bytes. Fractions are clamped, as a store to a normalized image clamps them. */
export function fromTexels(
  texels: Uint8Array,
  format: TexelFormat,
  bytes: Uint8Array,
  layout: TexelLayout,
): void {
  const count = texels.length / format.bytes;
  const [from, to] = [viewOf(texels), viewOf(bytes)];
  const targets = channelsOfBuffer(layout, format);
  for (const [index, source] of channelsOfFormat(format).slice(0, targets.length).entries()) {
    const target = targets[index]!;
    for (let texel = 0; texel < count; texel++) {
      const value = source.read(from, texel * format.bytes);
      if (target.write(to, texel * layout.stride, value) || !holdsIntegers(format)) continue;
      throw new DataError(
        `the shader stored ${value} in texel ${texel}, which ${layout.type} cannot hold`,
        `give the buffer the type ${format.channelType ?? "u16"}`,
      );
    }
  }
}
