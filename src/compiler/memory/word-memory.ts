import type { Builder } from "../ir/builder.ts";
import type { AtomicOperation } from "../ir/subjects.ts";
import { constantOf, type Value } from "../ir/value.ts";

/** Memory that is accessed in whole 32-bit words, which is all that core Vulkan guarantees. */
export interface WordMemory {
  read(index: Value): Value;
  write(index: Value, word: Value): void;
  /** Replaces the bits in `mask`, and only those. `bits` has no others set. */
  writeBits(index: Value, mask: Value, bits: Value): void;
  /** A better `read` and then, unless the mask is zero, `writeBits`. */
  merge?(index: Value, mask: Value, bits: Value): Value;
}

export function mergeBits(
  builder: Builder,
  memory: WordMemory,
  index: Value,
  mask: Value,
  bits: Value,
): Value {
  if (memory.merge) return memory.merge(index, mask, bits);
  const old = memory.read(index);
  builder.when(builder.compare("ne", mask, 0), () =>
    builder.when(
      builder.compare("eq", mask, -1),
      () => memory.write(index, bits),
      () => memory.writeBits(index, mask, bits),
    ),
  );
  return old;
}

/** Where some bytes lie among the words. */
export interface WordPosition {
  readonly index: Value;
  /** The bits of the word before the first byte. */
  readonly shift: Value;
  /** The word of the last byte, where that may be the next one. */
  readonly lastIndex?: Value;
}

/** Locates `width` bytes at `address`. `remainder` gives the address modulo a power of two, where that is known. */
export function wordPositionOf(
  builder: Builder,
  address: Value,
  width: number,
  remainder: (divisor: number) => number | undefined,
  index: Value = builder.op("shr_u", address, 2),
): WordPosition {
  const byte = remainder(4);
  const shift =
    byte === undefined ? builder.op("shl", builder.op("and", address, 3), 3) : builder.i32(8 * byte);
  const straddles = byte === undefined ? remainder(width) !== 0 : byte + width > 4;
  return {
    index,
    shift,
    lastIndex: straddles ? builder.op("shr_u", builder.op("add", address, width - 1), 2) : undefined,
  };
}

export function byteMask(width: number): number {
  return 2 ** (8 * width) - 1;
}

/** `value << (32 - shift)` or `>>`, which is zero for a shift of zero. */
function shiftByRest(builder: Builder, op: "shl" | "shr_u", value: Value, shift: Value): Value {
  return builder.op(op, builder.op(op, value, 1), builder.op("xor", shift, 31));
}

export function loadBytes(
  builder: Builder,
  memory: WordMemory,
  { index, shift, lastIndex }: WordPosition,
  width: number,
): Value {
  const low = builder.op("shr_u", memory.read(index), shift);
  const all = lastIndex
    ? builder.op("or", low, shiftByRest(builder, "shl", memory.read(lastIndex), shift))
    : low;
  return builder.op("and", all, byteMask(width));
}

export function storeBytes(
  builder: Builder,
  memory: WordMemory,
  { index, shift, lastIndex }: WordPosition,
  width: number,
  value: Value,
): void {
  if (width === 4 && constantOf(shift) === 0) return memory.write(index, value);
  const [mask, bits] = [builder.i32(byteMask(width)), builder.op("and", value, byteMask(width))];
  memory.writeBits(index, builder.op("shl", mask, shift), builder.op("shl", bits, shift));
  if (!lastIndex) return;
  const rest = shiftByRest(builder, "shr_u", mask, shift);
  builder.when(builder.compare("ne", rest, 0), () =>
    memory.writeBits(lastIndex, rest, shiftByRest(builder, "shr_u", bits, shift)),
  );
}

export function replaceBits(builder: Builder, word: Value, mask: Value, bits: Value): Value {
  return builder.op("or", builder.op("and", word, builder.op("not", mask)), bits);
}

/** What an atomic operation leaves in place of `old`. */
export function atomicResult(
  builder: Builder,
  operation: AtomicOperation,
  old: Value,
  [operand, replacement]: readonly Value[],
): Value {
  if (operation === "load") return old;
  if (operation === "store" || operation === "xchg") return operand!;
  if (operation === "cmpxchg") return builder.select(builder.compare("eq", old, operand!), replacement!, old);
  return builder.op(operation, old, operand);
}
