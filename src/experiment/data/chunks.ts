import type { DataWarning } from "./errors.ts";

/** A chunk is large enough to spread the cost of a call, and small enough to stay in the CPU's cache. */
const CHUNK_BYTES = 2 ** 20;

export interface Chunk {
  readonly offset: number;
  /** This array is reused for the next chunk, so copy it to keep it. */
  readonly bytes: Uint8Array;
}

export interface BufferSize {
  readonly shape: readonly number[];
  readonly length: number;
  readonly byteLength: number;
}

/** A buffer's initial bytes, made a piece at a time so that a large buffer needs no second copy. */
export interface BufferContents extends BufferSize {
  /** True when the host may clear the buffer and skip the chunks. */
  readonly isZero: boolean;
  /** What the user should know about how a file was read. */
  readonly warnings?: readonly DataWarning[];
  /** For a table or a list of records: the heading of each column that was read, or "" where it has none. */
  readonly columns?: readonly string[];
  /** Whole elements, in order, covering the buffer. Throws a `DataError` at a value that does not fit. */
  chunks(): Iterable<Chunk>;
}

/** Divides `length` elements into runs of at most a chunk's size. */
export function* elementRuns(length: number, stride: number): Generator<{ first: number; count: number }> {
  const step = elementsPerChunk(stride);
  for (let first = 0; first < length; first += step) yield { first, count: Math.min(step, length - first) };
}

function elementsPerChunk(stride: number): number {
  return Math.max(1, Math.floor(CHUNK_BYTES / stride));
}

/** Chunks of a buffer of `size`. `fill` writes the elements from `first` on into zeroed bytes. */
export function* makeChunks(
  size: BufferSize,
  fill: (bytes: Uint8Array, first: number) => void,
): Generator<Chunk> {
  const stride = size.byteLength / size.length;
  const reused = new Uint8Array(Math.min(size.length, elementsPerChunk(stride)) * stride);
  for (const { first, count } of elementRuns(size.length, stride)) {
    const bytes = reused.subarray(0, count * stride).fill(0);
    fill(bytes, first);
    yield { offset: first * stride, bytes };
  }
}

/** Contents that are already in memory. */
export function heldContents(size: BufferSize, held: Uint8Array): BufferContents {
  const stride = size.byteLength / size.length;
  const copy = (bytes: Uint8Array, first: number): void =>
    bytes.set(held.subarray(first * stride, first * stride + bytes.length));
  return { ...size, isZero: false, chunks: () => makeChunks(size, copy) };
}
