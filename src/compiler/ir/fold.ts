import type { Graph } from "./graph.ts";
import type { Operation, Type } from "./operations.ts";
import { isWide, type Value } from "./value.ts";

/**
 * The result of an integer operation on constants. Float results depend on the device, so they are never folded.
 */
export function foldConstants(
  graph: Graph,
  op: Operation,
  type: Type,
  args: readonly Value[],
): Value | undefined {
  const first = args[0]!;
  const second = args[1] ?? first;
  if (first.op !== "constant" || second.op !== "constant" || args.length > 2) return undefined;
  if (op === "pack") return graph.constant(type, BigInt(first.immediate) | (BigInt(second.immediate) << 32n));
  if (op === "not" && type === "bool") return graph.bool(first.immediate === 0);
  const result = isWide(first.type)
    ? foldWide(op, first.wide, isWide(second.type) ? second.wide : BigInt(second.immediate & 63))
    : foldNarrow(op, first.immediate, second.immediate);
  if (result === undefined) return undefined;
  return typeof result === "boolean" ? graph.bool(result) : graph.constant(type, result);
}

// prettier-ignore
function foldNarrow(op: Operation, a: number, b: number): number | boolean | undefined {
  switch (op) {
    case "add": return a + b;
    case "sub": return a - b;
    case "mul": return Math.imul(a, b);
    case "neg": return -a;
    case "and": return a & b;
    case "or": return a | b;
    case "xor": return a ^ b;
    case "not": return ~a;
    case "shl": return a << b;
    case "shr_u": return a >>> b;
    case "shr_s": return a >> b;
    case "div_u": return b === 0 ? 0 : Math.floor(a / b);
    case "div_s": return b === 0 ? 0 : Math.trunc((a | 0) / (b | 0));
    case "rem_u": return b === 0 ? 0 : a % b;
    case "min_u": return Math.min(a, b);
    case "max_u": return Math.max(a, b);
    case "min_s": return Math.min(a | 0, b | 0);
    case "max_s": return Math.max(a | 0, b | 0);
    case "mul_high_u": return Number((BigInt(a) * BigInt(b)) >> 32n);
    case "popcount": return a.toString(2).replaceAll("0", "").length;
    case "lowest_bit": return 31 - Math.clz32(a & -a);
    case "highest_bit": return 31 - Math.clz32(a);
    case "eq": return a === b;
    case "ne": return a !== b;
    case "lt_u": return a < b;
    case "le_u": return a <= b;
    case "lt_s": return (a | 0) < (b | 0);
    case "le_s": return (a | 0) <= (b | 0);
    case "bitcast": return a;
    default: return undefined;
  }
}

// prettier-ignore
function foldWide(op: Operation, a: bigint, b: bigint): bigint | boolean | undefined {
  const signed = (bits: bigint): bigint => BigInt.asIntN(64, bits);
  switch (op) {
    case "add": return a + b;
    case "sub": return a - b;
    case "mul": return a * b;
    case "neg": return -a;
    case "and": return a & b;
    case "or": return a | b;
    case "xor": return a ^ b;
    case "not": return ~a;
    case "shl": return a << b;
    case "shr_u": return a >> b;
    case "shr_s": return signed(a) >> b;
    case "div_u": return b === 0n ? 0n : a / b;
    case "div_s": return b === 0n ? 0n : signed(a) / signed(b);
    case "rem_u": return b === 0n ? 0n : a % b;
    case "eq": return a === b;
    case "ne": return a !== b;
    case "lt_u": return a < b;
    case "le_u": return a <= b;
    case "lt_s": return signed(a) < signed(b);
    case "le_s": return signed(a) <= signed(b);
    case "bitcast":
    case "low": return a;
    case "high": return a >> 32n;
    default: return undefined;
  }
}
