// CRC-32, Adler-32 and 64-bit FNV-1a.
import { readBytes, writeNumbers } from "./entry.as";

const CRC_TABLE = new Uint32Array(256);
for (let byte = 0; byte < 256; byte++) {
  let remainder: u32 = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  CRC_TABLE[byte] = remainder;
}

function crc32(data: Uint8Array): u32 {
  return ~data.reduce<u32>((crc, byte) => (crc >> 8) ^ CRC_TABLE[(crc ^ byte) & 255], u32.MAX_VALUE);
}

function adler32(data: Uint8Array): u32 {
  let low: u32 = 1;
  let high: u32 = 0;
  for (let i = 0; i < data.length; i++) {
    low = (low + data[i]) % 65521;
    high = (high + low) % 65521;
  }
  return (high << 16) | low;
}

function fnv1a(data: Uint8Array): u64 {
  return data.reduce<u64>((hash, byte) => (hash ^ byte) * 0x100000001b3, 0xcbf29ce484222325);
}

export function run(input: usize, output: usize): void {
  const data = readBytes(input);
  writeNumbers<u64>(output, [crc32(data), adler32(data), fnv1a(data)]);
}
