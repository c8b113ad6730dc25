const MEBIBYTE = 2 ** 20;

/** What data may ask for. Anything larger is refused before memory is spent on it. */
export const DATA_LIMITS = {
  /** A kernel addresses a buffer with 32 bits. */
  bufferBytes: 4096 * MEBIBYTE,
  dimensions: 8,
  textFileBytes: 256 * MEBIBYTE,
  lineLength: 32 * MEBIBYTE,
  /** A PNG, and a `.npy` in Fortran order, is held in memory whole. */
  wholeFileBytes: 1024 * MEBIBYTE,
  imageSide: 65536,
  imagePixels: 2 ** 27,
  structText: 65536,
  structValues: 1024,
  structDepth: 16,
} as const;
