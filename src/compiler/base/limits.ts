/** What a kernel may ask of the compiler. docs/webassembly.md states each. */
export const KERNEL_LIMITS = {
  /** WebAssembly instructions, once every call is inlined. */
  inlinedInstructions: 2_000_000,
  /** The depth of nested calls, not counting recursion. */
  callDepth: 400,
  /** Past this many recursive calls, the stack is exhausted. */
  recursionDepth: 4096,
  /** The depth of nested loops after inlining. Some drivers silently miscompile much deeper nests. */
  loopDepth: 48,
  /** The pages that a module may start with. */
  initialPages: 32768,
  /** `memory.grow` fails past this many pages, which leaves addresses for buffers. */
  grownPages: 16384,
  /** `table.grow` fails past this many entries. */
  grownTableEntries: 65536,
  /** The invocations that one device thread can do. */
  coarsening: 16,
} as const;
