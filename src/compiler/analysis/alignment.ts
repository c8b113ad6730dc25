import type { StackSlot } from "../ir/subjects.ts";
import { constantOf, promiseOf, type IrFunction, type Value } from "../ir/value.ts";
import { iterateToFixpoint, savedValues } from "./fixpoint.ts";

/** The lowest `count` bits of a value are those of `bits`, whose other bits are zero. */
export interface LowBits {
  readonly count: number;
  readonly bits: number;
}

const NOTHING_KNOWN: LowBits = { count: 0, bits: 0 };

/** Of a promised value, only so many trailing zeros count. Most values then give one of a few shaders. */
const PROMISED_ZEROS = 4;

export function lowBits(count: number, bits: number): LowBits {
  if (count <= 0) return NOTHING_KNOWN;
  return count >= 32 ? { count: 32, bits: bits >>> 0 } : { count, bits: (bits & ((1 << count) - 1)) >>> 0 };
}

export function trailingZeros({ count, bits }: LowBits): number {
  return bits === 0 ? count : 31 - Math.clz32(bits & -bits);
}

/** The low bits on which both agree. Undefined stands for a value that has not been visited yet. */
function meet(a: LowBits | undefined, b: LowBits | undefined): LowBits | undefined {
  if (!a || !b) return a ?? b;
  const count = Math.min(a.count, b.count, trailingZeros(lowBits(32, a.bits ^ b.bits)));
  return count === a.count ? a : lowBits(count, a.bits);
}

/**
 * The known low bits of every i32. WebAssembly's alignment hints may be wrong, so this is the only proof that an
 * access is aligned. The analysis is optimistic: it ignores a loop's back edges at first, and iterates to a
 * fixpoint.
 */
export class Alignment {
  private readonly known: (LowBits | undefined)[];
  private readonly saved: ReadonlyMap<StackSlot, Value>;

  constructor(code: IrFunction) {
    this.known = new Array<LowBits | undefined>(code.valueCount);
    this.saved = savedValues(code);
    iterateToFixpoint(code, (value) => {
      const before = this.known[value.id];
      if (value.type !== "i32" || before === NOTHING_KNOWN) return false;
      const after = meet(before, this.transfer(value));
      this.known[value.id] = after;
      return after !== before;
    });
  }

  of(value: Value): LowBits {
    return this.soFar(value) ?? NOTHING_KNOWN;
  }

  /** The value's remainder by a power of two, where that is known. */
  remainder(value: Value, divisor: number): number | undefined {
    const { count, bits } = this.of(value);
    return 2 ** count >= divisor ? bits % divisor : undefined;
  }

  private soFar(value: Value | undefined): LowBits | undefined {
    if (value?.op === "constant") this.known[value.id] ??= lowBits(32, value.immediate);
    return value && this.known[value.id];
  }

  private transfer(value: Value): LowBits | undefined {
    const { op, args, subject } = value;
    switch (op) {
      case "input":
        // Strides describe the other copies by how they differ from the first.
        if (subject.kind === "copy") return lowBits(32, 0);
        return lowBits(trailingZeros(lowBits(PROMISED_ZEROS, promiseOf(value) ?? 1)), 0);
      case "phi":
        return args.reduce<LowBits | undefined>(
          (all, argument) => meet(all, this.soFar(argument)),
          undefined,
        );
      case "restore":
        return this.soFar(this.saved.get(subject));
      case "select":
      case "min_u":
      case "min_s":
      case "max_u":
      case "max_s":
        return meet(this.soFar(args.at(-2)), this.soFar(args.at(-1)));
      case "add":
      case "sub":
      case "mul":
      case "neg":
      case "and":
      case "or":
      case "xor":
      case "not":
      case "shl":
      case "shr_u":
      case "shr_s": {
        const [a, b] = [this.soFar(args[0]), this.soFar(args.at(-1))];
        return a && b && combine(op, a, b, constantOf(args.at(-1)!));
      }
      default:
        return NOTHING_KNOWN;
    }
  }
}

// prettier-ignore
function combine(op: Value["op"], a: LowBits, b: LowBits, shift: number | undefined): LowBits {
  const both = Math.min(a.count, b.count);
  switch (op) {
    case "add": return lowBits(both, a.bits + b.bits);
    case "sub": return lowBits(both, a.bits - b.bits);
    case "neg": return lowBits(both, -a.bits);
    case "not": return lowBits(both, ~a.bits);
    case "or": return lowBits(both, a.bits | b.bits);
    case "xor": return lowBits(both, a.bits ^ b.bits);
    case "and": return lowBits(Math.max(both, trailingZeros(a), trailingZeros(b)), a.bits & b.bits);
    case "mul": return lowBits(Math.min(a.count + trailingZeros(b), b.count + trailingZeros(a)), Math.imul(a.bits, b.bits));
    case "shl": return shift === undefined ? lowBits(trailingZeros(a), 0) : lowBits(a.count + (shift & 31), a.bits << shift);
    default: return shift === undefined ? NOTHING_KNOWN : lowBits(a.count - (shift & 31), a.bits >>> shift);
  }
}
