import { countElements, layoutOf } from "../../element-type.ts";
import type { ContentsSpec } from "../../schema.ts";
import { declaredShape } from "../../size.ts";
import { memorySource } from "../binary/byte-source.ts";
import type { NumberArray } from "../binary/number-array.ts";
import type { Picture } from "./png.ts";

/** A picture's samples, with the channels that the buffer expects wherever that loses nothing. */
export function pictureToArray(picture: Picture, spec: ContentsSpec): NumberArray {
  const { width, height } = picture;
  const fields = layoutOf(spec.type).fields.length;
  const shape = declaredShape(spec);
  const wanted = shape
    ? (countElements(shape) * fields) / (width * height)
    : fields > 1
      ? fields
      : picture.channels;
  const channels = canHold(wanted, picture) ? wanted : picture.channels;

  let samples = channels === picture.channels ? picture.samples : changeChannels(picture, channels);
  if (spec.type === "rgba8" && samples instanceof Uint16Array) {
    samples = new Uint8Array(samples.map((sample) => Math.round(sample / 257)));
  }
  return {
    shape: channels > 1 ? [height, width, channels] : [height, width],
    stride: samples.BYTES_PER_ELEMENT,
    fields: [{ name: "", type: samples instanceof Uint16Array ? "u16" : "u8", offset: 0 }],
    source: memorySource(new Uint8Array(samples.buffer)),
  };
}

function canHold(wanted: number, { channels, samples }: Picture): boolean {
  if (![1, 2, 3, 4].includes(wanted)) return false;
  const dropsColour = wanted < 3 && channels >= 3;
  const dropsAlpha = wanted % 2 === 1 && channels % 2 === 0;
  for (let at = 0; (dropsColour || dropsAlpha) && at < samples.length; at += channels) {
    if (dropsColour && (samples[at] !== samples[at + 1] || samples[at] !== samples[at + 2])) return false;
    if (dropsAlpha && samples[at + channels - 1] !== opaque(samples)) return false;
  }
  return true;
}

function changeChannels({ width, height, channels, samples }: Picture, wanted: number): Picture["samples"] {
  const changed = new (samples instanceof Uint16Array ? Uint16Array : Uint8Array)(width * height * wanted);
  for (let from = 0, to = 0; from < samples.length; from += channels) {
    for (let colour = 0; colour < (wanted < 3 ? 1 : 3); colour++) {
      changed[to++] = samples[from + (channels < 3 ? 0 : colour)]!;
    }
    if (wanted % 2 === 0)
      changed[to++] = channels % 2 === 0 ? samples[from + channels - 1]! : opaque(samples);
  }
  return changed;
}

function opaque(samples: Picture["samples"]): number {
  return samples instanceof Uint16Array ? 65535 : 255;
}
