import { DataError } from "../../errors.ts";
import { viewOf } from "../../number-types.ts";
import { startsWith } from "../binary/byte-source.ts";
import { crc32 } from "../binary/deflate.ts";
import { PNG_SIGNATURE } from "../binary/signatures.ts";

const NEEDED_CHUNKS = new Set(["IHDR", "PLTE", "tRNS", "IDAT"]);

/** The contents of the chunks that decide pixel values, by type, with their checksums verified. */
export function readChunks(file: Uint8Array): Map<string, Uint8Array> {
  if (!startsWith(file, PNG_SIGNATURE))
    throw new DataError("this is not a PNG image", "save the picture as PNG");
  const view = viewOf(file);
  const parts = new Map<string, Uint8Array[]>();
  for (let offset = PNG_SIGNATURE.length; offset + 12 <= file.length;) {
    const end = offset + 8 + view.getUint32(offset);
    const type = String.fromCharCode(...file.subarray(offset + 4, offset + 8));
    if (type === "IEND") return new Map([...parts].map(([name, pieces]) => [name, join(pieces)]));
    if (end + 4 > file.length) break;
    if (NEEDED_CHUNKS.has(type)) {
      if (crc32(file.subarray(offset + 4, end)) !== view.getUint32(end))
        throw damaged(`${type} has a wrong checksum`);
      if (!parts.has(type)) parts.set(type, []);
      parts.get(type)!.push(file.subarray(offset + 8, end));
    }
    offset = end + 4;
  }
  throw damaged("it was cut short");
}

export function damaged(cause: string): DataError {
  return new DataError(`the PNG image is damaged: ${cause}`, "save it again from an image editor");
}

function join(pieces: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}
