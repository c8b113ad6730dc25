// One record of input and one of output, for each invocation.
import { id } from "scoria";

const INPUT_BYTES: u32 = 1024;
const OUTPUT_BYTES: u32 = 2048;

export function readBytes(input: usize): Uint8Array {
  const record = input + id() * INPUT_BYTES;
  const bytes = new Uint8Array(load<u32>(record));
  memory.copy(bytes.dataStart, record + 4, bytes.length);
  return bytes;
}

export function readText(input: usize): string {
  const record = input + id() * INPUT_BYTES;
  return String.UTF8.decodeUnsafe(record + 4, load<u32>(record));
}

export function writeText(output: usize, text: string): void {
  assert(<u32>String.UTF8.byteLength(text) <= OUTPUT_BYTES);
  String.UTF8.encodeUnsafe(changetype<usize>(text), text.length, output + id() * OUTPUT_BYTES);
}

export function writeNumbers<T>(output: usize, numbers: T[]): void {
  const size = numbers.length * sizeof<T>();
  assert(<u32>size <= OUTPUT_BYTES);
  memory.copy(output + id() * OUTPUT_BYTES, numbers.dataStart, size);
}
