/**
 * The bytecode. An instruction is four words, which the shader reads at once:
 *
 * | Word | Holds                                                                  |
 * | ---- | ---------------------------------------------------------------------- |
 * | 0    | The opcode, the flags, and in the upper half the result's register     |
 * | 1    | The registers of the operands `a` and `b`, in its two halves           |
 * | 2    | The low word of an immediate operand                                   |
 * | 3    | Its high word; or else a branch's target, or a memory access's offset  |
 *
 * A register is two words. Registers are numbered from the start of the running function's frame.
 */
export const INSTRUCTION_WORDS = 4;
export const OPCODE_BITS = 10;
export const REGISTER_BITS = 16;
export const REGISTER_WORDS = 2;

export const FLAGS = {
  immediateA: 1 << 10,
  immediateB: 1 << 11,
  /** The register is numbered from the start of the stack, where the globals are. */
  globalA: 1 << 12,
  globalResult: 1 << 13,
  /** Any instruction of the first tier can branch on its result, which saves most loops a turn. */
  branchesIfTrue: 1 << 14,
  branchesIfFalse: 1 << 15,
} as const;

/** A frame starts with the return address and the size of the caller's frame. Parameters and results follow. */
export const LINK_REGISTER = 0;
export const FIRST_PARAMETER = 1;

/** Among the globals, the register that takes results which nobody wants. */
export const DISCARD = 0;

/** A stack of zeros returns here, so the first instruction is always the one that ends the invocation. */
export const EXIT_ADDRESS = 0;

/** All accesses through a pointer share one handler. Its opcodes differ in these bits. */
export const ACCESS_BITS = {
  write: 1,
  /** Two bits: 1, 2 or 3 for an access of 1, 2 or 4 bytes. Zero only checks the bounds. */
  widthShift: 1,
  /** Three bits: n checks the bounds of 2^(n − 1) bytes, and zero checks nothing. */
  checkShift: 3,
  /** In place of n: operand `b` is the number of bytes to check. */
  checksB: 6,
  count: 64,
} as const;
