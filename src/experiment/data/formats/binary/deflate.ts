/** Deflate cannot expand its input by more than this. */
const MOST_PER_BYTE = 1032;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

/** Inflates to exactly `byteLength` bytes, and never holds more. Otherwise it says what is wrong with the stream. */
export async function inflate(
  compressed: Uint8Array,
  format: "deflate" | "deflate-raw",
  byteLength: number,
): Promise<Uint8Array | "short" | "long" | "invalid"> {
  if (byteLength > compressed.length * MOST_PER_BYTE) return "short";
  const output = new Uint8Array(byteLength);
  const stream = new Blob([compressed as Uint8Array<ArrayBuffer>]).stream();
  const reader = stream.pipeThrough(new DecompressionStream(format)).getReader();
  for (let filled = 0; ;) {
    const piece = await reader.read().catch(() => undefined);
    if (!piece) return "invalid";
    if (piece.done) return filled === byteLength ? output : "short";
    if (filled + piece.value.length > byteLength) {
      await reader.cancel().catch(() => undefined);
      return "long";
    }
    output.set(piece.value, filled);
    filled += piece.value.length;
  }
}

/** The checksum of PNG and ZIP. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let index = 0; index < bytes.length; index++)
    crc = CRC_TABLE[(crc ^ bytes[index]!) & 0xff]! ^ (crc >>> 8);
  return ~crc >>> 0;
}
