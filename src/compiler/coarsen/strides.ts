import { Alignment } from "../analysis/alignment.ts";
import { iterateToFixpoint } from "../analysis/fixpoint.ts";
import { isPure } from "../ir/operations.ts";
import { constantOf, type Block, type IrFunction, type Value } from "../ir/value.ts";
import { Levels } from "./levels.ts";
import { Masking } from "./masking.ts";

export const VARYING = "varying";

/** How much a value grows from each copy to the next. Zero means that they share it. Only an i32 has another number. */
export type Stride = number | typeof VARYING;

/**
 * Finds each value's stride, and with that the code that needs masks. This is the analysis of Karrenberg and Hack's
 * "Whole-Function Vectorization" (2011). It is optimistic, and repeats until no more branches turn out to part.
 */
export class Strides {
  readonly levels: Levels;
  masking: Masking;
  /** It describes the first copy. */
  private readonly alignment: Alignment;
  private readonly known: (Stride | undefined)[];

  constructor(
    code: IrFunction,
    private readonly copies: number,
  ) {
    this.levels = new Levels(code);
    this.alignment = new Alignment(code);
    this.known = new Array<Stride | undefined>(code.valueCount);
    const parting = new Set<Block>();
    this.masking = new Masking(this.levels, parting);
    for (;;) {
      iterateToFixpoint(code, (value) => {
        const before = this.known[value.id];
        if (before !== VARYING) this.known[value.id] = meet(before, this.transfer(value));
        return this.known[value.id] !== before;
      });
      const count = parting.size;
      for (const block of code.blocks)
        if (block.condition && this.at(block.condition, block)) parting.add(block);
      if (parting.size === count) return;
      this.masking = new Masking(this.levels, parting);
    }
  }

  of(value: Value): Stride {
    return this.known[value.id] ?? 0;
  }

  /** The stride that the code in `user` sees. Undefined for a value that has none yet, or may have any. */
  private at(value: Value, user: Block): Stride | undefined {
    if (value.op === "constant") return 0;
    return this.masking.isOutlived(value, user) ? VARYING : this.known[value.id];
  }

  private transfer(value: Value): Stride | undefined {
    const { op, args, subject } = value;
    const block = value.block!;
    if (op === "input") return Number(subject.kind === "copy");
    if (op === "phi")
      return this.masking.isJoin(block) ? VARYING : args.map((each) => this.at(each, block)).reduce(meet);
    const isShared = isPure(op) || op === "length" || (op === "read" && subject.kind !== "local");
    const strides = args.map((each) => this.at(each, block) ?? 0);
    if (!isShared || strides.includes(VARYING)) return VARYING;
    if (strides.every((stride) => stride === 0)) return 0;
    return this.arithmetic(value, strides as number[]) ?? VARYING;
  }

  // prettier-ignore
  private arithmetic(value: Value, [a = 0, b = 0, c = 0]: readonly number[]): number | undefined {
    const known = constantOf(value.args.at(-1)!);
    switch (value.op) {
      case "add": return (a + b) | 0;
      case "sub": return (a - b) | 0;
      case "neg":
      case "not": return -a | 0;
      case "mul": return known === undefined ? undefined : Math.imul(a, known);
      case "shl": return known === undefined ? undefined : a << known;
      case "select": return b === c ? b : undefined;
      default: return value.args.length === 2 && (a === 0 || b === 0) ? this.inBlock(value, a === 0 ? 1 : 0, a + b) : undefined;
    }
  }

  /**
   * The rules for an operand whose copies all lie in one aligned block, such as the ids 8 to 11. Whatever ignores the
   * bits that tell them apart gives them all the same result. `side` is that operand's index; the other is shared.
   */
  private inBlock({ op, args }: Value, side: 0 | 1, stride: number): number | undefined {
    const other = args[1 - side]!;
    const size = this.blockSize(args[side]!, stride);
    if (size === undefined) return undefined;
    const low = this.alignment.remainder(other, size);
    const [isStart, isEnd] = [low === 0, low === size - 1];
    switch (op) {
      case "and":
        return isEnd ? stride : isStart ? 0 : undefined;
      case "or":
      case "xor":
        return isStart ? stride : undefined;
      case "lt_u":
      case "lt_s":
        return (side === 0 ? isStart : isEnd) ? 0 : undefined;
      case "le_u":
      case "le_s":
        return (side === 0 ? isEnd : isStart) ? 0 : undefined;
      case "div_u":
      case "rem_u":
        return side === 0 && isStart ? (op === "div_u" ? 0 : stride) : undefined;
      case "shr_u":
      case "shr_s": {
        const divisor = 2 ** (constantOf(other) ?? Infinity);
        if (side === 1 || divisor >= 2 ** 32) return undefined;
        return divisor >= size ? 0 : stride % divisor === 0 ? stride / divisor : undefined;
      }
      default:
        return undefined;
    }
  }

  /** The size of the smallest aligned block that is known to hold all the copies. */
  private blockSize(value: Value, stride: number): number | undefined {
    for (let size = 2; size < 2 ** 31; size *= 2) {
      const first = this.alignment.remainder(value, size);
      if (first === undefined) break;
      const last = first + (this.copies - 1) * stride;
      if (last >= 0 && last < size) return size;
    }
    return undefined;
  }
}

function meet(a: Stride | undefined, b: Stride | undefined): Stride | undefined {
  return a === undefined || b === undefined || a === b ? (a ?? b) : VARYING;
}
