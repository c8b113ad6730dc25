import { decode } from "jpeg-js";
import { DataError, type DataWarning } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
import { viewOf } from "../../number-types.ts";
import { startsWith } from "../binary/byte-source.ts";
import { JPEG_SIGNATURE } from "../binary/signatures.ts";
import { checkImageSize, type Picture } from "./picture.ts";

const [START_OF_SCAN, EXIF, ADOBE] = [0xda, 0xe1, 0xee];
/** The start-of-frame markers, of which the first three are for baseline, extended and progressive coding. */
const FRAMES = [0xc0, 0xc1, 0xc2, 0xc3, 0xc5, 0xc6, 0xc7, 0xc9, 0xca, 0xcb, 0xcd, 0xce, 0xcf];
/** A block of 8×8 pixels takes at least one bit. */
const MOST_PIXELS_PER_BYTE = 512;
const ORIENTATION_TAG = 0x112;

export function decodeJpeg(file: Uint8Array): Picture {
  if (!startsWith(file, JPEG_SIGNATURE))
    throw new DataError("this is not a JPEG image", "save the picture as JPEG or PNG");
  const segments = [...readSegments(file)];
  const frame = segments.find(({ marker }) => FRAMES.includes(marker));
  if (!frame || frame.bytes.length < 6) throw damaged("it has no header");
  if (FRAMES.indexOf(frame.marker) > 2 || frame.bytes[0] !== 8)
    throw new DataError(
      "lossless, arithmetic-coded and 12-bit JPEG images are not read",
      "convert the picture to PNG",
    );
  const [height, width] = [viewOf(frame.bytes).getUint16(1), viewOf(frame.bytes).getUint16(3)];
  checkImageSize(width, height);
  if (!width || !height || width * height > file.length * MOST_PIXELS_PER_BYTE)
    throw damaged("it has too few pixels");

  // jpeg-js truncates when it converts YCbCr, which darkens the picture, so it is asked for the stored components.
  // With Adobe's segment these need no conversion: either they are RGB, or jpeg-js converts them regardless.
  const isColour = frame.bytes[5] === 3;
  const rgb = decodePixels(file, isColour ? false : undefined);
  if (rgb.length !== width * height * 3) throw damaged("its headers disagree");
  if (isColour && !segments.some(({ marker, bytes }) => marker === ADOBE && startsWith(bytes, "Adobe\0")))
    convertYCbCr(rgb);
  const isGrey = frame.bytes[5] === 1;
  const samples = isGrey ? new Uint8Array(width * height).map((_, pixel) => rgb[3 * pixel]!) : rgb;
  const turned: DataWarning = {
    severity: "warning",
    message:
      "its Exif orientation says to turn or mirror the picture, but the pixels were read as they are stored",
    help: "to apply it, save the picture again after PIL.ImageOps.exif_transpose or convert -auto-orient",
  };
  const isTurned = segments.some(({ marker, bytes }) => marker === EXIF && orientationOf(bytes) > 1);
  return { width, height, channels: isGrey ? 1 : 3, samples, full: 255, warnings: isTurned ? [turned] : [] };
}

function decodePixels(file: Uint8Array, colorTransform: boolean | undefined): Uint8Array {
  const maxMemoryUsageInMB = DATA_LIMITS.wholeFileBytes / 2 ** 20;
  const limits = { maxMemoryUsageInMB, maxResolutionInMP: DATA_LIMITS.imagePixels / 1e6 };
  try {
    return decode(file, {
      useTArray: true,
      formatAsRGBA: false,
      tolerantDecoding: false,
      colorTransform,
      ...limits,
    }).data;
  } catch (error) {
    if (!/maxMemoryUsageInMB/.test(String(error))) throw damaged("its pixels cannot be decoded");
    throw new DataError(
      `decoding it would exceed the limit of ${maxMemoryUsageInMB} MiB`,
      "convert the picture to PNG",
    );
  }
}

/** To RGB, in place, by JFIF's formulas. */
function convertYCbCr(samples: Uint8Array): void {
  const rounded = new Uint8ClampedArray(samples.buffer, samples.byteOffset, samples.length);
  for (let at = 0; at < samples.length; at += 3) {
    const luma = samples[at]!;
    const blue = samples[at + 1]! - 128;
    const red = samples[at + 2]! - 128;
    rounded[at] = luma + 1.402 * red;
    rounded[at + 1] = luma - 0.344136 * blue - 0.714136 * red;
    rounded[at + 2] = luma + 1.772 * blue;
  }
}

/** The segments before the pixels. */
function* readSegments(file: Uint8Array): Generator<{ marker: number; bytes: Uint8Array }> {
  for (let at = 2, count = 0; at + 4 <= file.length && count < 2 ** 16; count++) {
    const marker = file[at + 1]!;
    if (file[at] !== 0xff || marker === 0xff || marker === 0) {
      at++;
      continue;
    }
    if (marker === START_OF_SCAN) return;
    const end = at + 2 + viewOf(file).getUint16(at + 2);
    yield { marker, bytes: file.subarray(at + 4, end) };
    at = end;
  }
  throw damaged("it was cut short");
}

/** 1 is upright. Exif data is a small TIFF file, whose first directory holds the tag. */
function orientationOf(segment: Uint8Array): number {
  if (!startsWith(segment, "Exif\0\0") || segment.length < 14) return 1;
  const tiff = viewOf(segment.subarray(6));
  const littleEndian = tiff.getUint8(0) === 0x49;
  const directory = tiff.getUint32(4, littleEndian);
  for (let at = directory + 2; at + 12 <= tiff.byteLength; at += 12) {
    if (at > directory + 12 * tiff.getUint16(directory, littleEndian)) break;
    if (tiff.getUint16(at, littleEndian) === ORIENTATION_TAG) return tiff.getUint16(at + 8, littleEndian);
  }
  return 1;
}

function damaged(cause: string): DataError {
  return new DataError(`the JPEG image is damaged: ${cause}`, "save it again from an image editor");
}
