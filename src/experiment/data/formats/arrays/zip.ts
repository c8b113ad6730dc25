// Reads a ZIP archive's directory and single entries. ZIP libraries want the whole archive in memory,
// while this leaves an entry that is not compressed on disk, however large it is.
import { DataError } from "../../errors.ts";
import { DATA_LIMITS } from "../../limits.ts";
import { viewOf } from "../../number-types.ts";
import { memorySource, readRange, readWhole, sliceSource, type ByteSource } from "../binary/byte-source.ts";
import { crc32, inflate } from "../binary/deflate.ts";

export interface ZipEntry {
  readonly name: string;
  /** Uncompressed. */
  readonly byteLength: number;
  open(): Promise<ByteSource>;
}

const END_RECORD = 0x06054b50;
const ZIP64_LOCATOR = 0x07064b50;
const DIRECTORY_RECORD = 0x02014b50;
const LOCAL_RECORD = 0x04034b50;
/** In a 32-bit field, this says that the real number is in the ZIP64 extension. */
const IN_ZIP64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

export function listZip(file: ByteSource): ZipEntry[] {
  const directory = readDirectory(file);
  const view = viewOf(directory);
  const entries: ZipEntry[] = [];
  for (let at = 0; at < directory.length;) {
    if (at + 46 > directory.length || view.getUint32(at, true) !== DIRECTORY_RECORD) throw damaged();
    const nameEnd = at + 46 + view.getUint16(at + 28, true);
    const extraEnd = nameEnd + view.getUint16(at + 30, true);
    const wide = zip64Numbers(directory.subarray(nameEnd, extraEnd));
    const [byteLength = 0, storedBytes = 0, offset = 0] = [24, 20, 42]
      .map((field) => view.getUint32(at + field, true))
      .map((value) => (value === IN_ZIP64 ? (wide.shift() ?? value) : value));
    const isEncrypted = view.getUint16(at + 8, true) & 1;
    const [method, checksum] = [view.getUint16(at + 10, true), view.getUint32(at + 16, true)];

    const open = async (): Promise<ByteSource> => {
      if (isEncrypted || (method !== STORED && method !== DEFLATED))
        throw new DataError("the archive is encrypted, or compressed in an unusual way", SAVE_AGAIN);
      const local = record(file, offset, 30);
      const start = offset + 30 + local.getUint16(26, true) + local.getUint16(28, true);
      if (local.getUint32(0, true) !== LOCAL_RECORD || start + storedBytes > file.byteLength) throw damaged();
      const stored = sliceSource(file, start, storedBytes);
      return method === STORED ? stored : decompress(stored, byteLength, checksum);
    };
    entries.push({ name: new TextDecoder().decode(directory.subarray(at + 46, nameEnd)), byteLength, open });
    at = extraEnd + view.getUint16(at + 32, true);
  }
  return entries;
}

function readDirectory(file: ByteSource): Uint8Array {
  // The end record has 22 bytes, and a comment of up to 64 KiB may follow it.
  const tailOffset = Math.max(0, file.byteLength - 2 ** 16 - 64);
  const tail = viewOf(readRange(file, tailOffset, Infinity));
  let end = tail.byteLength - 22;
  while (end >= 0 && tail.getUint32(end, true) !== END_RECORD) end--;
  if (end < 0) throw damaged();
  let [size, offset] = [tail.getUint32(end + 12, true), tail.getUint32(end + 16, true)];
  if (end >= 20 && tail.getUint32(end - 20, true) === ZIP64_LOCATOR) {
    const wide = record(file, Number(tail.getBigUint64(end - 12, true)), 56);
    [size, offset] = [Number(wide.getBigUint64(40, true)), Number(wide.getBigUint64(48, true))];
  }
  if (offset + size > file.byteLength) throw damaged();
  return readWhole(sliceSource(file, offset, size), DATA_LIMITS.directoryBytes, "a list of arrays");
}

function zip64Numbers(extra: Uint8Array): number[] {
  const view = viewOf(extra);
  for (let at = 0; at + 4 <= extra.length; at += 4 + view.getUint16(at + 2, true)) {
    if (view.getUint16(at, true) !== 1) continue;
    const length = Math.min(view.getUint16(at + 2, true), extra.length - at - 4) >> 3;
    return Array.from({ length }, (_, index) => Number(view.getBigUint64(at + 4 + 8 * index, true)));
  }
  return [];
}

async function decompress(stored: ByteSource, byteLength: number, checksum: number): Promise<ByteSource> {
  const limit = DATA_LIMITS.wholeFileBytes;
  if (Math.max(byteLength, stored.byteLength) > limit) {
    throw new DataError(
      `the array has ${byteLength} bytes, more than the limit of ${limit / 2 ** 20} MiB for a compressed array`,
      "save it with numpy.save or numpy.savez, which do not compress",
    );
  }
  const bytes = await inflate(readRange(stored, 0, Infinity), "deflate-raw", byteLength);
  if (typeof bytes === "string" || crc32(bytes) !== checksum) throw damaged();
  return memorySource(bytes);
}

function record(file: ByteSource, offset: number, byteLength: number): DataView {
  if (offset + byteLength > file.byteLength) throw damaged();
  return viewOf(readRange(file, offset, byteLength));
}

const SAVE_AGAIN = "save the arrays again with numpy.savez";

function damaged(): DataError {
  return new DataError("the .npz archive is damaged or cut short", SAVE_AGAIN);
}
