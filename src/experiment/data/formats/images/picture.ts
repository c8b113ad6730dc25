// Each decoder in this folder gives a Picture. This file fits a picture's channels to the buffer's type.
import { countElements, layoutOf, type ElementType } from "../../element-type.ts";
import { DataError, type DataWarning } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
import type { ContentsSpec } from "../../schema.ts";
import { declaredShape } from "../../size.ts";
import { memorySource } from "../binary/byte-source.ts";
import type { NumberArray } from "../binary/number-array.ts";

type Samples = Uint8Array | Uint16Array | Float32Array;

/** Grey, grey and alpha, RGB or RGBA, from the top row down. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly channels: number;
  readonly samples: Samples;
  /** The sample that means white, or opaque. */
  readonly full: number;
  /** Each pixel's entry in the palette, if the picture has one. */
  readonly indices?: Samples;
  readonly warnings?: readonly DataWarning[];
}

export function checkImageSize(width: number, height: number): void {
  const { imageSide, imagePixels } = DATA_LIMITS;
  if (Math.max(width, height) <= imageSide && width * height <= imagePixels) return;
  throw new DataError(
    `${width}×${height} pixels exceed the limit for an image: ${imageSide} on a side, and ${imagePixels} in all`,
    "use raw .bin or .npy",
  );
}

/** The type that holds the picture without loss. */
export function pictureType({ samples, channels }: Picture): ElementType {
  return samples instanceof Uint8Array && channels > 1 ? "rgba8" : sampleType(samples);
}

/** A picture's samples, with the channels that the buffer expects wherever that loses nothing. */
export function pictureToArray(stored: Picture, spec: ContentsSpec): NumberArray {
  const { width, height } = stored;
  const fields = layoutOf(spec.type).fields.length;
  const shape = declaredShape(spec);
  const asked = shape ? (countElements(shape) * fields) / (width * height) : fields > 1 ? fields : undefined;
  const picture = choosePaletteReading(stored, asked);
  const channels = asked && canHold(asked, picture) ? asked : picture.channels;

  let samples = channels === picture.channels ? picture.samples : changeChannels(picture, channels);
  if (spec.type === "rgba8" && samples instanceof Float32Array)
    throw new DataError("the picture holds floats, which rgba8 cannot hold", 'use "type": "f32"');
  if (spec.type === "rgba8" && picture.full !== 255)
    samples = new Uint8Array(samples.map((sample) => Math.round((sample * 255) / picture.full)));
  return {
    shape: channels > 1 ? [height, width, channels] : [height, width],
    stride: samples.BYTES_PER_ELEMENT,
    fields: [{ name: "", type: sampleType(samples), offset: 0 }],
    source: memorySource(new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength)),
    warnings: picture.warnings,
  };
}

/** One number for each pixel is its palette index, as in a label mask. `asked` is the channels that the buffer sets. */
function choosePaletteReading(picture: Picture, asked: number | undefined): Picture {
  const { indices, samples, channels } = picture;
  if (!indices || (asked ?? 1) !== 1) return picture;
  const indexed = { ...picture, channels: 1, samples: indices };
  if (!canHold(1, picture) || indices.every((index, pixel) => index === samples[pixel * channels]))
    return indexed;
  // Optimisers store grey pictures with a palette too, so either reading may be meant.
  const [read, help] = asked
    ? ["grey levels", 'for the indices, leave out "length" and "shape"']
    : ["indices", `for the grey levels, add "shape": [${picture.height}, ${picture.width}]`];
  const message = `the picture has a palette of greys, and its ${read} were read`;
  return {
    ...(asked ? picture : indexed),
    warnings: [{ severity: asked ? "note" : "warning", message, help }],
  };
}

function canHold(wanted: number, { channels, samples, full }: Picture): boolean {
  if (![1, 2, 3, 4].includes(wanted)) return false;
  const dropsColour = wanted < 3 && channels >= 3;
  const dropsAlpha = wanted % 2 === 1 && channels % 2 === 0;
  for (let at = 0; (dropsColour || dropsAlpha) && at < samples.length; at += channels) {
    if (dropsColour && (samples[at] !== samples[at + 1] || samples[at] !== samples[at + 2])) return false;
    if (dropsAlpha && samples[at + channels - 1] !== full) return false;
  }
  return true;
}

function changeChannels({ width, height, channels, samples, full }: Picture, wanted: number): Samples {
  const changed = new (samples.constructor as new (length: number) => Samples)(width * height * wanted);
  for (let from = 0, to = 0; from < samples.length; from += channels) {
    for (let colour = 0; colour < (wanted < 3 ? 1 : 3); colour++) {
      changed[to++] = samples[from + (channels < 3 ? 0 : colour)]!;
    }
    if (wanted % 2 === 0) changed[to++] = channels % 2 === 0 ? samples[from + channels - 1]! : full;
  }
  return changed;
}

function sampleType(samples: Samples): "u8" | "u16" | "f32" {
  return samples instanceof Uint8Array ? "u8" : samples instanceof Uint16Array ? "u16" : "f32";
}
