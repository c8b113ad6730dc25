import type { Triple } from "../../src/compiler/base/target.ts";

export type BufferData = Float32Array | Uint32Array | Int32Array | Uint8Array;

/**
 * A kernel and the hand-written GLSL that does the same job. Both are files in bench/kernels.
 * They are given the same buffers: the twin finds them in set 0, numbered in the order of `buffers`, and finds
 * the numbers among `args` in its push constants, in order.
 */
export interface BenchKernel {
  /** The twin is `NAME.comp`. */
  readonly name: string;
  readonly source: string;
  readonly entry?: string;
  /** Given to both compilers. */
  readonly defines?: Readonly<Record<string, number>>;
  readonly threads: Triple;
  /** The twin gets it as the defines `GROUP_X`, `GROUP_Y` and `GROUP_Z`. 64×1×1 by default. */
  readonly workgroup?: Triple;
  /** Makes the initial contents. */
  readonly buffers: () => Readonly<Record<string, BufferData>>;
  /** As in an experiment file, but a scalar says its type. */
  readonly args?: readonly BenchArgument[];
  readonly result?: string;
  readonly bindings?: Readonly<Record<string, string>>;
  /** How far float outputs may differ, as a fraction of the larger of 1 and the twin's value. 1e-4 by default. */
  readonly tolerance?: number;
  /** The fraction of elements that may differ at all, where rounding decides a branch. None by default. */
  readonly outliers?: number;
}

export type BenchArgument =
  | string
  | { readonly f32: number }
  | { readonly i32: number }
  | { readonly each: string }
  | { readonly shared: number };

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
