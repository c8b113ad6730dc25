// Reads a data file into a buffer's contents. It detects the format, and loads that format's reader only then.
// A reader converts every value exactly or refuses it, and returns a warning where it had to guess.
import { makeChunks, type BufferContents } from "../chunks.ts";
import { countElements, layoutOf, typeLabel, type ElementType } from "../element-type.ts";
import { DataError, type DataWarning } from "../errors.ts";
import { extensionOf, formatOf, unknownFormat, type DataFormat } from "../file-formats.ts";
import { DATA_LIMITS } from "../limits.ts";
import type { ContentsSpec, FileOptions } from "../schema.ts";
import { declaredShape, sizeOf } from "../size.ts";
import { decodeText } from "../text.ts";
import { chooseArray } from "./arrays/archive.ts";
import { openNpy } from "./arrays/npy.ts";
import { readRange, readWhole, startsWith, type ByteSource } from "./binary/byte-source.ts";
import { convertArray, naturalType, type NumberArray } from "./binary/number-array.ts";
import {
  EXR_SIGNATURE,
  JPEG_SIGNATURE,
  NPY_SIGNATURE,
  PNG_SIGNATURE,
  ZIP_SIGNATURE,
} from "./binary/signatures.ts";
import { pictureToArray, pictureType, type Picture } from "./images/picture.ts";

type ArrayFormat = "npy" | "npz" | "safetensors";
type PictureFormat = "png" | "jpeg" | "exr" | "netpbm";

const SIGNATURES: [DataFormat, string][] = [
  ["npy", NPY_SIGNATURE],
  ["png", PNG_SIGNATURE],
  ["jpeg", JPEG_SIGNATURE],
  ["exr", EXR_SIGNATURE],
];

/** Reads the file `name` as the buffer's type. Raw files and most arrays are read later, a chunk at a time. */
export async function readDataFile(
  name: string,
  file: ByteSource,
  spec: ContentsSpec,
): Promise<BufferContents> {
  if (file.byteLength === 0) throw new DataError("the file is empty", "a buffer needs at least one element");
  const format = detectFormat(name, file, spec);
  if (spec.array !== undefined && !["npz", "safetensors", "exr", "json"].includes(format))
    throw new DataError("this kind of file holds only one array", 'leave out "array"');
  switch (format) {
    case "raw":
      return {
        ...readRaw(file, spec),
        warnings: formatOf(name, spec.format) === "raw" ? [] : [guessedRaw(spec)],
      };
    case "json":
    case "table":
      return (await import("./read-text.ts")).readText(
        readWhole(file, DATA_LIMITS.textFileBytes, "text"),
        format,
        spec,
      );
    case "npy":
    case "npz":
    case "safetensors":
      return convertArray(await openArray(format, file, spec), spec);
    default:
      return convertArray(pictureToArray(await decodePicture(format, file, spec), spec), spec);
  }
}

/** The type that a file declares. Raw and text files declare none. */
export async function declaredType(
  name: string,
  file: ByteSource,
  options: FileOptions = {},
): Promise<ElementType | undefined> {
  const format = detectFormat(name, file, options);
  if (format === "raw" || format === "json" || format === "table") return undefined;
  if (format === "npy" || format === "npz" || format === "safetensors")
    return naturalType(await openArray(format, file, { ...options, type: "f32" }));
  return pictureType(await decodePicture(format, file, options));
}

/** A signature overrules the name, except for raw files, which may begin with anything. */
export function detectFormat(name: string, file: ByteSource, options: FileOptions): DataFormat {
  const format = formatOf(name, options.format);
  if (format === "raw") return format;
  const start = readRange(file, 0, 8);
  const signed = SIGNATURES.find(([, signature]) => startsWith(start, signature))?.[0];
  if (signed) return signed;
  if (format === "npy" && startsWith(start, ZIP_SIGNATURE)) return "npz";
  const mayBeRaw = (options.format ?? extensionOf(name)) === "dat" && !options.table;
  if (mayBeRaw && !looksLikeText(readRange(file, 0, 4096))) return "raw";
  if (format) return format;
  throw unknownFormat(name);
}

function looksLikeText(start: Uint8Array): boolean {
  const text = decodeText(start);
  // eslint-disable-next-line no-control-regex -- Text has no control characters but white space and Ctrl+Z.
  return !/[\0-\x08\x0e-\x19\x1b-\x1f]/.test(text) && /[\d#]|nan|inf/i.test(text);
}

function guessedRaw({ type }: ContentsSpec): DataWarning {
  return {
    severity: "warning",
    message: `the file is not text, so it was read as raw little-endian ${typeLabel(type)} elements`,
    help: 'if that is right, add "format": "bin"',
  };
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

async function openArray(format: ArrayFormat, file: ByteSource, spec: ContentsSpec): Promise<NumberArray> {
  if (format === "npy") return openNpy(file);
  if (format === "npz") return chooseArray((await import("./arrays/npz.ts")).listNpz(file), spec);
  return chooseArray((await import("./arrays/safetensors.ts")).listSafetensors(file), spec);
}

async function decodePicture(
  format: PictureFormat,
  file: ByteSource,
  { array }: FileOptions,
): Promise<Picture> {
  const bytes = readWhole(file, DATA_LIMITS.wholeFileBytes, "an image");
  switch (format) {
    case "png":
      return (await import("./images/png.ts")).decodePng(bytes);
    case "jpeg":
      return (await import("./images/jpeg.ts")).decodeJpeg(bytes);
    case "exr":
      return (await import("./images/exr.ts")).decodeExr(bytes, array);
    case "netpbm":
      return (await import("./images/netpbm.ts")).decodeNetpbm(bytes);
  }
}
