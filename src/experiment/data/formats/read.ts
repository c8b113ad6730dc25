import { makeChunks, type BufferContents } from "../chunks.ts";
import { countElements, layoutOf, typeLabel, type ElementType } from "../element-type.ts";
import { DataError } from "../errors.ts";
import { DATA_LIMITS } from "../limits.ts";
import type { ContentsSpec } from "../schema.ts";
import { declaredShape, sizeOf } from "../size.ts";
import { decodeText } from "../text.ts";
import { readRange, readWhole, startsWith, type ByteSource } from "./binary/byte-source.ts";
import { formatOf, unknownFormat, type DataFormat } from "../file-formats.ts";
import { openNpy } from "./arrays/npy.ts";
import { convertArray, naturalType } from "./binary/number-array.ts";
import { decodePng, type Picture } from "./images/png.ts";
import { pictureToArray } from "./images/picture.ts";
import { NPY_SIGNATURE, PNG_SIGNATURE } from "./binary/signatures.ts";

/** Reads the file `name` as the buffer's type. Raw and `.npy` files are read later, as their chunks are asked for. */
export async function readDataFile(
  name: string,
  file: ByteSource,
  spec: ContentsSpec,
): Promise<BufferContents> {
  if (file.byteLength === 0) throw new DataError("the file is empty", "a buffer needs at least one element");
  switch (detectFormat(name, file)) {
    case "raw":
      return readRaw(file, spec);
    case "npy":
      return convertArray(openNpy(file), spec);
    case "png":
      return convertArray(pictureToArray(await readPicture(file), spec), spec);
    case "json":
      return (await import("./json/read.ts")).readJson(readText(file), spec);
    case "table": {
      const text = readText(file);
      if (/^\s*\[[\s[]*[-\d]/.test(text)) return (await import("./json/read.ts")).readJson(text, spec);
      return (await import("./table/read.ts")).readTable(text, spec);
    }
  }
}

/** The type that a file declares. Raw and text files declare none. */
export async function declaredType(name: string, file: ByteSource): Promise<ElementType | undefined> {
  const format = detectFormat(name, file);
  if (format === "npy") return naturalType(openNpy(file));
  if (format !== "png") return undefined;
  const { channels, samples } = await readPicture(file);
  return samples instanceof Uint16Array ? "u16" : channels === 1 ? "u8" : "rgba8";
}

/** Raw bytes may begin with anything, so only other files are known by their signatures. */
function detectFormat(name: string, file: ByteSource): DataFormat {
  const format = formatOf(name);
  if (format === "raw") return format;
  const start = readRange(file, 0, 8);
  if (startsWith(start, NPY_SIGNATURE)) return "npy";
  if (startsWith(start, PNG_SIGNATURE)) return "png";
  if (format) return format;
  throw unknownFormat(name);
}

function readRaw(file: ByteSource, spec: ContentsSpec): BufferContents {
  const layout = layoutOf(spec.type);
  const shape = declaredShape(spec) ?? [Math.floor(file.byteLength / layout.stride)];
  const length = countElements(shape);
  if (length * layout.stride !== file.byteLength) {
    const elements = `${typeLabel(spec.type)} elements of ${layout.stride} bytes`;
    throw new DataError(
      `the file has ${file.byteLength} bytes, ${declaredShape(spec) ? `but ${length} ${elements} take ${length * layout.stride}` : `which is not a whole number of ${elements}`}`,
      "check the buffer's type and size; a raw file holds nothing but little-endian elements",
    );
  }
  const size = sizeOf(shape, layout);
  return {
    ...size,
    isZero: false,
    chunks: () => makeChunks(size, (bytes, first) => file.read(first * layout.stride, bytes)),
  };
}

function readPicture(file: ByteSource): Promise<Picture> {
  return decodePng(readWhole(file, DATA_LIMITS.wholeFileBytes, "a PNG image"));
}

function readText(file: ByteSource): string {
  const text = decodeText(readWhole(file, DATA_LIMITS.textFileBytes, "text"));
  if (text.includes("\0")) {
    throw new DataError("the file is not text", "save a spreadsheet as CSV; name a file of raw bytes .bin");
  }
  return text;
}
