import { DataError } from "../../experiment/data/errors.ts";
import { checkImageSize } from "../../experiment/data/formats/images/picture.ts";
import { pictureShape } from "../../experiment/data/picture-shape.ts";
import type { ViewReader } from "./reader.ts";
import { summarizeBuffer } from "./summary.ts";

/** `rgba8`, `u8` and `u16` are written exactly. Other types are stretched from their range to 16 bits. */
export async function encodePng(reader: ViewReader, shape: readonly number[]): Promise<Uint8Array> {
  const { fields } = reader.layout;
  const { width, height, slices, channels } = pictureShape(shape, fields.length);
  if (channels > 4)
    throw new DataError(`a pixel holds at most 4 values, not ${channels}`, "export as .npy or .csv");
  checkImageSize(width, height * slices);

  const depth = fields.every(({ type }) => type === "u8") ? 8 : 16;
  const [low, high] =
    depth === 8 || fields.every(({ type }) => type === "u16") ? [0, 65535] : await finiteRange(reader);
  const scale = 65535 / (high - low || 1);
  const data = new (depth === 8 ? Uint8Array : Uint16Array)(width * height * slices * channels);
  for await (const block of reader.scan()) {
    fields.forEach((field, channel) => {
      block.column(field).forEach((value, position) => {
        const sample = Math.round((value - low) * scale);
        data[(block.first + position) * fields.length + channel] = Math.max(0, Math.min(65535, sample));
      });
    });
  }
  const { encode } = await import("fast-png");
  return encode({ width, height: height * slices, channels, depth, data });
}

async function finiteRange(reader: ViewReader): Promise<[number, number]> {
  const extremes = (await summarizeBuffer(reader)).fields.flatMap(({ finite }) =>
    finite ? [Number(finite.min), Number(finite.max)] : [],
  );
  return extremes.length > 0 ? [Math.min(...extremes), Math.max(...extremes)] : [0, 1];
}
