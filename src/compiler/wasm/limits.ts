/** The largest modules that are decoded. They bound the time and memory that any input can take. */
export const MODULE_LIMITS = {
  /** With data and debugging information. */
  moduleBytes: 256 * 2 ** 20,
  codeBytes: 8 * 2 ** 20,
  /** Parameters and locals of one function, as in browsers. */
  functionLocals: 50_000,
  moduleLocals: 10_000_000,
  /** The items of one list: types, functions, globals, segments, a segment's elements, … */
  listItems: 1_000_000,
  /** Blocks, loops and ifs inside each other. */
  nesting: 4096,
} as const;
