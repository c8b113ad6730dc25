import { CompileError } from "../base/errors.ts";
import { DISCARD, FLAGS, INSTRUCTION_WORDS, REGISTER_BITS } from "./format.ts";
import { Opcodes, type Handler } from "./opcodes.ts";

export type Register = { readonly kind: "register" | "global"; readonly index: number };
export type Operand = Register | { readonly kind: "immediate"; readonly low: number; readonly high: number };

export const local = (index: number): Register => ({ kind: "register", index });
export const global = (index: number): Register => ({ kind: "global", index });
export const immediate = (low: number, high: number = 0): Operand => ({ kind: "immediate", low, high });

/** An address in the bytecode, which may be used before it is placed. */
export class Label {
  address: number = -1;
}

export interface Operation {
  readonly handler: Handler;
  /** Added to the handler's opcode. */
  readonly variant?: number;
  readonly result?: Register;
  /** At most one operand is an immediate, and only `a` may be a global. */
  readonly a?: Operand;
  readonly b?: Operand;
  /** The last word, where no immediate needs it. */
  readonly extra?: number | Label;
}

/** Collects a program's instructions, and gives each the byte of the module that it came from. */
export class Assembler {
  readonly opcodes: Opcodes = new Opcodes();
  /** The byte of the module that new instructions are attributed to. */
  offset: number = 0;
  readonly offsets: number[] = [];
  private readonly words: number[] = [];
  private readonly handlers: Handler[] = [];
  private readonly targets: Map<number, Label> = new Map();
  /** The result of the latest instruction, if a branch on it can be made part of that instruction. */
  private testable: Register | undefined;

  get address(): number {
    return this.handlers.length;
  }

  place(label: Label): void {
    label.address = this.address;
    this.testable = undefined;
  }

  emit({ handler, variant = 0, result = global(DISCARD), a, b, extra }: Operation): void {
    const constant = a?.kind === "immediate" ? a : b?.kind === "immediate" ? b : undefined;
    const flags =
      (a?.kind === "immediate" ? FLAGS.immediateA : a?.kind === "global" ? FLAGS.globalA : 0) |
      (b?.kind === "immediate" ? FLAGS.immediateB : 0) |
      (result.kind === "global" ? FLAGS.globalResult : 0);
    if (extra instanceof Label) this.targets.set(this.address, extra);
    this.words.push(
      variant | flags | (fieldOf(result) << REGISTER_BITS),
      fieldOf(a) | (fieldOf(b) << REGISTER_BITS),
      constant?.low ?? 0,
      typeof extra === "number" ? extra : (constant?.high ?? 0),
    );
    this.handlers.push(handler);
    this.offsets.push(this.offset);
    const hasWideImmediate =
      constant && handler.kind === "operation" && handler.operandTypes.some((type) => type.endsWith("64"));
    const isTestable = handler.kind === "operation" && handler.tier === "arithmetic" && !hasWideImmediate;
    this.testable = isTestable ? result : undefined;
  }

  move(result: Register, a: Operand): void {
    if (!isSame(result, a)) this.emit({ handler: this.opcodes.control("move"), result, a });
  }

  /** Makes all the moves as if at once. `spare` is free to break a cycle with. */
  moveAll(moves: readonly (readonly [to: Register, from: Operand])[], spare: Register): void {
    const waiting = moves.filter(([to, from]) => !isSame(to, from)).map(([to, from]) => ({ to, from }));
    while (waiting.length > 0) {
      const ready = waiting.findIndex(({ to }) => !waiting.some(({ from }) => isSame(to, from)));
      if (ready >= 0) {
        const { to, from } = waiting.splice(ready, 1)[0]!;
        this.move(to, from);
        continue;
      }
      const blocked = waiting[0]!.to;
      this.move(spare, blocked);
      for (const each of waiting) if (isSame(blocked, each.from)) each.from = spare;
    }
  }

  jump(target: Label): void {
    this.branch(immediate(1), true, target);
  }

  /** Goes to `target` if the bool `condition` equals `truth`. */
  branch(condition: Operand, truth: boolean, target: Label): void {
    if (!this.testable || !isSame(this.testable, condition))
      this.emit({ handler: this.opcodes.control("move"), a: condition });
    this.words[this.words.length - INSTRUCTION_WORDS]! |= truth
      ? FLAGS.branchesIfTrue
      : FLAGS.branchesIfFalse;
    this.targets.set(this.address - 1, target);
    this.testable = undefined;
  }

  /** The bytecode, and its handlers in the order of their opcodes. */
  finish(): { words: Uint32Array; handlers: Handler[] } {
    const handlers = this.opcodes.number();
    const words = Uint32Array.from(this.words);
    this.handlers.forEach(({ opcode }, address) => (words[address * INSTRUCTION_WORDS]! += opcode));
    for (const [address, label] of this.targets) words[(address + 1) * INSTRUCTION_WORDS - 1] = label.address;
    return { words, handlers };
  }
}

export function isSame(register: Register, operand: Operand): boolean {
  return register.kind === operand.kind && register.index === operand.index;
}

function fieldOf(operand: Operand | undefined): number {
  if (!operand || operand.kind === "immediate") return 0;
  if (operand.index >= 2 ** REGISTER_BITS)
    throw new CompileError(`a function needs more than ${2 ** REGISTER_BITS} registers to be interpreted`);
  return operand.index;
}
