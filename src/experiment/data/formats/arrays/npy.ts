import { countElements, layoutOf, type ElementType } from "../../element-type.ts";
import { DataError } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
import { viewOf } from "../../number-types.ts";
import {
  memorySource,
  readRange,
  readWhole,
  sliceSource,
  startsWith,
  type ByteSource,
} from "../binary/byte-source.ts";
import { formatNpyHeader, parseNpyHeader, type NpyHeader } from "./npy-header.ts";
import type { NumberArray } from "../binary/number-array.ts";
import { NPY_SIGNATURE } from "../binary/signatures.ts";

const HEADER_LIMIT = 2 ** 17;

/** Opens NumPy's format, versions 1 to 3. An array in C order stays on disk. */
export function openNpy(file: ByteSource): NumberArray {
  const start = readRange(file, 0, 12);
  if (start.length < 12 || !startsWith(start, NPY_SIGNATURE)) {
    throw new DataError(
      "this is not a .npy file",
      "save it with numpy.save, or name it .bin if it is raw bytes",
    );
  }
  const version = start[6]!;
  if (version < 1 || version > 3) throw new DataError(`.npy version ${version} is not known; 1 to 3 are`);
  const textOffset = version === 1 ? 10 : 12;
  const textLength = version === 1 ? viewOf(start).getUint16(8, true) : viewOf(start).getUint32(8, true);
  if (textLength > HEADER_LIMIT)
    throw new DataError(`the .npy header exceeds the limit of ${HEADER_LIMIT} bytes`);
  const header = parseNpyHeader(new TextDecoder().decode(readRange(file, textOffset, textLength)));

  const dataOffset = textOffset + textLength;
  const byteLength = countElements(header.shape) * header.stride;
  if (dataOffset + byteLength !== file.byteLength) {
    const found = Math.max(0, file.byteLength - dataOffset);
    throw new DataError(
      `the header's shape (${header.shape.join(", ")}) needs ${byteLength} bytes of data, but the file has ${found}`,
      found < byteLength ? "the file was cut short; copy or save it again" : "save one array in each file",
    );
  }
  const source = sliceSource(file, dataOffset, byteLength);
  const isTransposed = header.fortranOrder && header.shape.filter((side) => side > 1).length > 1;
  return { ...header, source: isTransposed ? toRowOrder(source, header) : source };
}

/** What goes before a buffer's own bytes to make a `.npy` file. */
export function npyPreamble(type: ElementType, shape: readonly number[]): Uint8Array {
  const dictionary =
    type === "rgba8"
      ? formatNpyHeader(layoutOf("u8"), [...shape, 4])
      : formatNpyHeader(layoutOf(type), shape);
  const textOffset = dictionary.length < 65000 ? 10 : 12;
  const preamble = new Uint8Array(Math.ceil((textOffset + dictionary.length + 1) / 64) * 64);
  const textLength = preamble.length - textOffset;
  preamble.set([...NPY_SIGNATURE].map((character) => character.charCodeAt(0)));
  preamble[6] = textOffset === 10 ? 1 : 2;
  viewOf(preamble).setUint32(8, textLength, true);
  preamble.set(new TextEncoder().encode(`${dictionary.padEnd(textLength - 1)}\n`), textOffset);
  return preamble;
}

/** In Fortran order the first index changes fastest. */
function toRowOrder(source: ByteSource, { shape, stride }: NpyHeader): ByteSource {
  const input = readWhole(source, DATA_LIMITS.wholeFileBytes, "an array in Fortran order");
  const output = new Uint8Array(input.length);
  const steps = shape.map((_, axis) => countElements(shape.slice(0, axis)) * stride);
  const position = shape.map(() => 0);
  for (let to = 0, from = 0; to < output.length; to += stride) {
    for (let byte = 0; byte < stride; byte++) output[to + byte] = input[from + byte]!;
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      from += steps[axis]!;
      if (++position[axis]! < shape[axis]!) break;
      from -= steps[axis]! * shape[axis]!;
      position[axis] = 0;
    }
  }
  return memorySource(output);
}
