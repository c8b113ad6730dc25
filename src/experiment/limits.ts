const MIB = 2 ** 20;

/** The limits on an experiment. docs/limits.md lists them for users. */
export const LIMITS = {
  experimentBytes: 16 * MIB,
  /** The deepest nesting of JSON arrays and objects. */
  experimentNesting: 64,
  buffers: 20_000,
  steps: 10_000,
  /** Kernel dispatches in one run, with every repeat counted. */
  dispatches: 1_000_000,
  /** `id` is 32 bits wide. */
  threads: 2 ** 32 - 1,
  kernelBytes: 64 * MIB,
  compilerHeapBytes: 4096 * MIB,
  editorBuildSeconds: 120,
  /** Printed lines that a run keeps. */
  prints: 10_000,
  requestBytes: 384 * MIB,
  uploadBytes: 256 * MIB,
} as const;
