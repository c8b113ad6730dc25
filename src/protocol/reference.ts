import type { Comparison, Difference, Tolerance } from "../experiment/tolerance.ts";

export type { Comparison, Difference, Tolerance };

export interface BufferComparison extends Comparison {
  readonly buffer: string;
  /** The step that wrote it, and how many times that step had run before. */
  readonly step: number;
  readonly iteration: number;
}

/** The outcome of Verify. The run's diagnostics describe any failure. */
export interface VerifyReport {
  readonly ok: boolean;
  /** Some buffer was compared, and no number in one differs at all. */
  readonly identical: boolean;
  /** The number of step executions that were compared. */
  readonly executions: number;
  /** Steps that have no WebAssembly to run. */
  readonly skippedSteps: readonly number[];
  /** For each buffer that a step wrote: its first failed comparison, or else its least exact one. */
  readonly buffers: readonly BufferComparison[];
  /** The pairs of lines that race, plus the partial barriers. Absent when they were not looked for. */
  readonly races?: number;
  /** The warnings of an undefined shuffle or of own memory used as shared. With one, a match proves little. */
  readonly doubts: number;
  readonly cpuNs: number;
}

/** What one run of a step did, counted on the CPU. */
export interface ExecutionCounts {
  /** Add, subtract, multiply, divide, square root, minimum, maximum and maths imports count 1, and fma 2. */
  readonly floatOperations: number;
  /** Integer arithmetic, logic, shifts and comparisons, addressing included. SIMD counts its lanes. */
  readonly integerOperations: number;
  /** These two count only accesses to buffers. */
  readonly bytesRead: number;
  readonly bytesWritten: number;
  /** Bytes read from and written to workgroup memory. */
  readonly sharedBytes: number;
  /** The module byte offset of each instruction that the entry can reach, ascending. */
  readonly offsets: Uint32Array;
  /** How often each instruction in `offsets` ran. */
  readonly executions: Float64Array;
}
