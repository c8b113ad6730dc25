import { DataError } from "../../errors.ts";

/** A file that is read a range at a time. */
export interface ByteSource {
  readonly byteLength: number;
  /** Fills `target`, which ends within the file. */
  read(offset: number, target: Uint8Array): void;
}

export function memorySource(bytes: Uint8Array): ByteSource {
  return {
    byteLength: bytes.length,
    read: (offset, target) => target.set(bytes.subarray(offset, offset + target.length)),
  };
}

/** A part of `source`, which must lie within it. */
export function sliceSource(source: ByteSource, start: number, byteLength: number): ByteSource {
  return { byteLength, read: (offset, target) => source.read(start + offset, target) };
}

/** Up to `count` bytes, and fewer at the end of the file. */
export function readRange(source: ByteSource, offset: number, count: number): Uint8Array {
  const bytes = new Uint8Array(Math.max(0, Math.min(count, source.byteLength - offset)));
  if (bytes.length > 0) source.read(offset, bytes);
  return bytes;
}

export function readWhole(source: ByteSource, limit: number, kind: string): Uint8Array {
  if (source.byteLength > limit) {
    throw new DataError(
      `the file has ${source.byteLength} bytes, more than the limit of ${limit / 2 ** 20} MiB for ${kind}`,
      "save it as raw .bin, or as .npy in C order",
    );
  }
  return readRange(source, 0, source.byteLength);
}

/** `signature` holds one byte in each character. */
export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((character, index) => bytes[index] === character.charCodeAt(0));
}
