const MEBIBYTE = 2 ** 20;

/** The size limits for data. Anything larger is refused before memory is spent on it. */
export const DATA_LIMITS = {
  /** A kernel addresses a buffer with 32 bits. */
  bufferBytes: 4096 * MEBIBYTE,
  dimensions: 8,
  textFileBytes: 256 * MEBIBYTE,
  lineLength: 32 * MEBIBYTE,
  /** Images, compressed arrays and arrays in Fortran order are held in memory whole. */
  wholeFileBytes: 1024 * MEBIBYTE,
  /** The list of arrays in a `.npz` or safetensors file. */
  directoryBytes: 32 * MEBIBYTE,
  imageSide: 65536,
  imagePixels: 2 ** 27,
  structText: 65536,
  structValues: 1024,
  structDepth: 16,
} as const;
