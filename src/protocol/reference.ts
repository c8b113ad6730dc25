/** How far a value may be from the expected one. It passes if it is within any of the three bounds. */
export interface Tolerance {
  readonly ulp?: number;
  /** As a fraction of the expected value. */
  readonly relative?: number;
  readonly absolute?: number;
  /** The fraction of elements that may be outside the bounds. */
  readonly outliers?: number;
}

/** One number that is not the expected one. Values are text, since JSON has no NaN or 64-bit integer. */
export interface Difference {
  /** Of the element. */
  readonly index: number;
  /** Inside the element: a struct's member or a colour channel. Empty for a plain number. */
  readonly field: string;
  readonly actual: string;
  readonly expected: string;
  /** Both are absent when a value is infinite or NaN, and `ulp` for integers too. */
  readonly absolute?: number;
  readonly ulp?: number;
}

export interface Comparison {
  readonly ok: boolean;
  readonly elements: number;
  /** Elements outside the tolerance. */
  readonly differing: number;
  /** Elements that are within it, but not equal. */
  readonly inexact: number;
  /** The largest difference outside the tolerance or, if there is none, within it. */
  readonly worst?: Difference;
  /** From the first few elements outside the tolerance. */
  readonly first: readonly Difference[];
  readonly tolerance: Tolerance;
}

export interface BufferComparison extends Comparison {
  readonly buffer: string;
  /** The step that wrote it, and how many times that step had run before. */
  readonly step: number;
  readonly iteration: number;
}

/** The outcome of Verify. What went wrong is told in the run's diagnostics. */
export interface VerifyReport {
  readonly ok: boolean;
  /** No number that was compared differs at all. */
  readonly identical: boolean;
  /** Runs of steps that were compared. */
  readonly executions: number;
  /** Steps that have no WebAssembly to run. */
  readonly skippedSteps: readonly number[];
  /** For each buffer that a step wrote: its first failed comparison, or else its least exact one. */
  readonly buffers: readonly BufferComparison[];
  /** Races and partial barriers found. Absent when they were not looked for. */
  readonly races?: number;
  readonly cpuNs: number;
}

/** What one run of a step did, counted on the CPU. */
export interface ExecutionCounts {
  /** Add, subtract, multiply, divide, square root, minimum, maximum and maths imports count 1, and fma 2. */
  readonly floatOperations: number;
  /** Integer arithmetic, logic, shifts and comparisons, addressing included. SIMD counts its lanes. */
  readonly integerOperations: number;
  /** To and from buffers only. */
  readonly bytesRead: number;
  readonly bytesWritten: number;
  /** To and from workgroup memory. */
  readonly sharedBytes: number;
  /** The module byte offset of each instruction that the entry can reach, ascending. */
  readonly offsets: Uint32Array;
  /** How often each of those ran. */
  readonly executions: Float64Array;
}
