import { countElements } from "../../element-type.ts";
import { DataError, quote } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
import { NUMBER_FORMATS, NUMBER_TYPES, viewOf, type NumberType } from "../../number-types.ts";
import { readRange, readWhole, sliceSource, type ByteSource } from "../binary/byte-source.ts";
import type { NumberArray } from "../binary/number-array.ts";
import type { NamedArray } from "./archive.ts";
import { isShape } from "./npy-header.ts";

const TYPES = new Map<unknown, NumberType>([
  ...NUMBER_TYPES.map((type) => [type.toUpperCase(), type] as const),
  ["BOOL", "u8"],
  ["C64", "f32"],
]);

/**
 * The tensors of a safetensors file: the length of a JSON header, the header, and then the bytes, which stay
 * on disk.
 */
export function listSafetensors(file: ByteSource): NamedArray[] {
  if (file.byteLength < 8) throw damaged();
  const headerBytes = Number(viewOf(readRange(file, 0, 8)).getBigUint64(0, true));
  if (8 + headerBytes > file.byteLength) throw damaged();
  const header = readWhole(sliceSource(file, 8, headerBytes), DATA_LIMITS.directoryBytes, "a list of arrays");
  const data = sliceSource(file, 8 + headerBytes, file.byteLength - 8 - headerBytes);
  return Object.entries(parseHeader(header))
    .filter(([name]) => name !== "__metadata__")
    .map(([name, entry]) => {
      const { dtype, shape, data_offsets: offsets } = Object(entry);
      if (!isShape(shape) || !isShape(offsets) || offsets.length !== 2) throw damaged();
      const [start = 0, end = 0] = offsets;
      if (start > end || end > data.byteLength) throw damaged();
      const open = async (): Promise<NumberArray> =>
        openTensor(dtype, shape, sliceSource(data, start, end - start));
      return { name, byteLength: end - start, open };
    });
}

function parseHeader(bytes: Uint8Array): object {
  try {
    return Object(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    throw damaged();
  }
}

function openTensor(dtype: unknown, shape: number[], source: ByteSource): NumberArray {
  if (typeof dtype !== "string") throw damaged();
  const type = TYPES.get(dtype);
  if (!type) {
    throw new DataError(
      `the tensor's type ${quote(dtype)} is not one that Scoria reads`,
      "save tensor.float() for its values, or tensor.view(torch.uint8) for its bits",
    );
  }
  const { bytes } = NUMBER_FORMATS[type];
  const names = dtype === "C64" ? ["real", "imaginary"] : [""];
  const stride = bytes * names.length;
  if (countElements(shape) * stride !== source.byteLength) throw damaged();
  return {
    shape,
    stride,
    fields: names.map((name, index) => ({ name, type, offset: index * bytes })),
    source,
  };
}

function damaged(): DataError {
  return new DataError("the safetensors file is damaged or cut short", "download or save it again");
}
