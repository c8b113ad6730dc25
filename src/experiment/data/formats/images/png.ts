// fast-png writes our images but does not read them: it inflates without a bound, fills missing
// pixels with zeros, and misreads interlaced images of fewer than 8 bits.
import { viewOf } from "../../number-types.ts";
import { inflate } from "../binary/deflate.ts";
import { checkImageSize, type Picture } from "./picture.ts";
import { damaged, readChunks } from "./png-chunks.ts";

const STREAM_FAULTS = {
  short: "it has too few pixels",
  long: "it has too many pixels",
  invalid: "its pixels cannot be decompressed",
};

const PALETTE = 3;
const COLOUR_TYPES = new Map([
  [0, { channels: 1, depths: [1, 2, 4, 8, 16] }],
  [2, { channels: 3, depths: [8, 16] }],
  [PALETTE, { channels: 1, depths: [1, 2, 4, 8] }],
  [4, { channels: 2, depths: [8, 16] }],
  [6, { channels: 4, depths: [8, 16] }],
]);

type Pass = readonly [left: number, top: number, stepX: number, stepY: number];
// prettier-ignore
const ADAM7: Pass[] = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

/** Palettes, transparent colours and depths below 8 bits are expanded. */
export async function decodePng(file: Uint8Array): Promise<Picture> {
  const chunks = readChunks(file);
  const header = chunks.get("IHDR");
  if (header?.length !== 13) throw damaged("it has no header");
  const [width, height] = [viewOf(header).getUint32(0), viewOf(header).getUint32(4)];
  const [depth = 0, colourType = 0, compression, filtering, interlace = 0] = header.subarray(8);
  const { channels = 0, depths = [] } = COLOUR_TYPES.get(colourType) ?? {};
  if (!width || !height || !depths.includes(depth) || compression || filtering || interlace > 1) {
    throw damaged("its header is not valid");
  }
  checkImageSize(width, height);

  const passes = (interlace ? ADAM7 : [[0, 0, 1, 1] as const]).filter(
    ([left, top]) => left < width && top < height,
  );
  const lineBytes = ([left, , stepX]: Pass): number =>
    Math.ceil((Math.ceil((width - left) / stepX) * channels * depth) / 8);
  const byteLength = passes.reduce(
    (sum, pass) => sum + (1 + lineBytes(pass)) * Math.ceil((height - pass[1]) / pass[3]),
    0,
  );
  const data = await inflate(chunks.get("IDAT") ?? new Uint8Array(), "deflate", byteLength);
  if (typeof data === "string") throw damaged(STREAM_FAULTS[data]);

  const samples = new (depth === 16 ? Uint16Array : Uint8Array)(width * height * channels);
  let offset = 0;
  for (const pass of passes) {
    const [left, top, stepX, stepY] = pass;
    let above: Uint8Array = new Uint8Array(lineBytes(pass));
    for (let y = top; y < height; y += stepY, offset += 1 + above.length) {
      const line = data.subarray(offset + 1, offset + 1 + above.length);
      unfilter(data[offset]!, line, above, Math.ceil((channels * depth) / 8));
      for (let x = left, sample = 0; x < width; x += stepX) {
        for (let channel = 0; channel < channels; channel++) {
          samples[(y * width + x) * channels + channel] = readSample(line, sample++, depth);
        }
      }
      above = line;
    }
  }
  const stored = { width, height, channels, samples, full: depth === 16 ? 65535 : 255 };
  if (colourType === PALETTE) return applyPalette(stored, chunks.get("PLTE"), chunks.get("tRNS"));
  return expand(stored, depth, chunks.get("tRNS"));
}

function unfilter(filter: number, line: Uint8Array, above: Uint8Array, pixelBytes: number): void {
  if (filter > 4) throw damaged(`a row has the unknown filter ${filter}`);
  for (let index = 0; filter > 0 && index < line.length; index++) {
    const left = index < pixelBytes ? 0 : line[index - pixelBytes]!;
    const up = above[index]!;
    if (filter === 4) line[index]! += paeth(left, up, index < pixelBytes ? 0 : above[index - pixelBytes]!);
    else line[index]! += filter === 1 ? left : filter === 2 ? up : (left + up) >> 1;
  }
}

function paeth(left: number, up: number, corner: number): number {
  const fromLeft = Math.abs(up - corner);
  const fromUp = Math.abs(left - corner);
  const fromCorner = Math.abs(left + up - 2 * corner);
  return fromLeft <= fromUp && fromLeft <= fromCorner ? left : fromUp <= fromCorner ? up : corner;
}

function readSample(line: Uint8Array, index: number, depth: number): number {
  if (depth === 16) return (line[index * 2]! << 8) | line[index * 2 + 1]!;
  const bit = index * depth;
  return (line[bit >> 3]! >> (8 - depth - (bit & 7))) & ((1 << depth) - 1);
}

function applyPalette(
  picture: Picture,
  palette: Uint8Array = new Uint8Array(),
  alphas?: Uint8Array,
): Picture {
  const channels = alphas ? 4 : 3;
  const samples = new Uint8Array(picture.samples.length * channels);
  picture.samples.forEach((entry, pixel) => {
    if (entry * 3 + 3 > palette.length) throw damaged("a pixel is outside the palette");
    for (let channel = 0; channel < 3; channel++)
      samples[pixel * channels + channel] = palette[entry * 3 + channel]!;
    if (alphas) samples[pixel * 4 + 3] = alphas[entry] ?? 255;
  });
  return { ...picture, channels, samples, indices: picture.samples };
}

/** Widens samples to 8 bits, and turns the one transparent colour into an alpha channel. */
function expand(picture: Picture, depth: number, transparent?: Uint8Array): Picture {
  const { width, height, channels: stored, full } = picture;
  const key = stored % 2 === 1 && transparent?.length === stored * 2 ? viewOf(transparent) : undefined;
  if (!key && depth >= 8) return picture;
  const channels = stored + (key ? 1 : 0);
  const samples = new (depth === 16 ? Uint16Array : Uint8Array)(width * height * channels);
  for (let pixel = 0; pixel < width * height; pixel++) {
    for (let channel = 0; channel < stored; channel++) {
      const sample = picture.samples[pixel * stored + channel]!;
      samples[pixel * channels + channel] = (sample * full) / (2 ** depth - 1);
      if (key && sample !== key.getUint16(channel * 2)) samples[pixel * channels + stored] = full;
    }
  }
  return { width, height, channels, samples, full };
}
