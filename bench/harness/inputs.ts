import type { BufferData } from "./kernel.ts";

/** Seeded, by xorshift32. */
export function randomWords(length: number, seed: number): Uint32Array {
  const words = new Uint32Array(length);
  for (let index = 0, state = Math.imul(seed, 0x9e3779b9) | 1; index < length; index++) {
    state ^= state << 13;
    state ^= state >>> 17;
    words[index] = state ^= state << 5;
  }
  return words;
}

/** Seeded, from 0 up to 1. */
export function randomFloats(length: number, seed: number): Float32Array {
  const words = randomWords(length, seed);
  return new Float32Array(length).map((_, index) => (words[index]! >>> 8) / 2 ** 24);
}

/** Letters, digits, spaces, quotes and backslashes, one to a word. */
export function randomText(length: number): Uint32Array {
  const alphabet = 'abcdefgh0123456789      ""\\';
  return randomWords(length, 1).map((word) => alphabet.charCodeAt(word % alphabet.length));
}

/** A square matrix in compressed rows, mostly short and a few of up to 48 entries, with a vector and room for their product. */
export function sparseProduct(rows: number): Record<string, BufferData> {
  const starts = new Uint32Array(rows + 1);
  randomFloats(rows, 1).forEach(
    (value, row) => (starts[row + 1] = starts[row]! + Math.floor(49 * value ** 2)),
  );
  const entries = starts[rows]!;
  return {
    starts,
    columns: randomWords(entries, 2).map((word) => word % rows),
    values: randomFloats(entries, 3),
    x: randomFloats(rows, 4),
    y: new Float32Array(rows),
  };
}
