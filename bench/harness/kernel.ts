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
  /** For a kernel with a loop. */
  readonly turn?: Turn;
}

/** How to recognise one turn of a kernel's innermost loop in AMD's assembly, however it was unrolled. */
export interface Turn {
  /** Matches the instructions for something that each turn must do, in the kernel and in its twin. */
  readonly marker: RegExp;
  /** How many of those a turn has; 1 by default. */
  readonly count?: number;
}

export type BenchArgument =
  | string
  | { readonly f32: number }
  | { readonly i32: number }
  | { readonly each: string }
  | { readonly shared: number };
