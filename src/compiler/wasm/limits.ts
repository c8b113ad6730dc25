/** The largest modules that are decoded. They bound the time and memory that any input can take. */
export const MODULE_LIMITS = {
  /** With data and debugging information. */
  moduleBytes: 256 * 2 ** 20,
  /** Of the code section, and of every other but data and custom sections. */
  codeBytes: 8 * 2 ** 20,
  /** A larger name section is ignored. */
  nameBytes: 32 * 2 ** 20,
  /** Parameters and locals of one function, as in browsers. */
  functionLocals: 50_000,
  moduleLocals: 10_000_000,
  /** The items of one list: sections, types, functions, globals, segments, a segment's elements, … */
  listItems: 1_000_000,
  /** The depth of nested blocks, loops and ifs. */
  nesting: 4096,
} as const;
