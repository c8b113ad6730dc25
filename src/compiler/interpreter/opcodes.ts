import { CompileError } from "../base/errors.ts";
import { Graph } from "../ir/graph.ts";
import { isPure, type Type } from "../ir/operations.ts";
import type { Value } from "../ir/value.ts";
import { ACCESS_BITS, OPCODE_BITS } from "./format.ts";

/**
 * The interpreter is four loops inside each other, and an instruction leaves as many as its tier. Lanes that run in
 * lockstep pay for every handler of the loop that they are in, and both CPU drivers do so even when no lane wants it.
 * So the common, cheap handlers have the innermost loop to themselves.
 */
export const TIERS = ["arithmetic", "memory", "routines", "rare"] as const;
export type Tier = (typeof TIERS)[number];

const CONTROL_TIERS = {
  move: "arithmetic",
  /** These copy `b` to the result, but only if `a` is true, or false. */
  "move-if": "arithmetic",
  "move-unless": "arithmetic",
  /** Skips `a` instructions, but no more than `b`. */
  skip: "arithmetic",
  call: "arithmetic",
  return: "arithmetic",
  access: "memory",
  "get-memory-size": "memory",
  "set-memory-size": "rare",
  /** No program has this one. The interpreter runs it when a call needs more of the stack than any before. */
  "grow-stack": "rare",
  exit: "rare",
} as const satisfies Record<string, Tier>;
export type Control = keyof typeof CONTROL_TIERS;

const SLOW_ARITHMETIC: readonly string[] = ["div_u", "div_s", "rem_u", "fdiv", "sqrt"];

/** What an opcode does: one of the interpreter's own operations, or an instruction of the IR. */
export type Handler = { readonly tier: Tier; opcode: number } & (
  | { readonly kind: Control }
  | { readonly kind: "operation"; readonly model: Value; readonly operandTypes: readonly Type[] }
);

/** The handlers that a program needs, and no others. They are numbered once the whole program is known. */
export class Opcodes {
  private readonly handlers: Map<string, Handler> = new Map();
  private readonly identities: Map<object, number> = new Map();
  /** Holds the models, so that they do not keep their functions in memory. */
  private readonly models: Graph = new Graph();

  control(kind: Control): Handler {
    return this.remember(kind, () => ({ kind, tier: CONTROL_TIERS[kind], opcode: 0 }));
  }

  /** The handler that does what `value` does. */
  operation(value: Value): Handler {
    const operandTypes = value.args.map(({ type }) => type);
    const key = [value.op, value.type, operandTypes, value.immediate, this.describeSubject(value)].join(" ");
    return this.remember(key, () => ({
      kind: "operation",
      model: this.models.duplicate(value, []),
      operandTypes,
      tier: tierOf(value),
      opcode: 0,
    }));
  }

  /** Numbers the handlers so that each tier has a range of opcodes, and returns them in that order. */
  number(): Handler[] {
    const sorted = [...this.handlers]
      .sort(
        ([a, first], [b, second]) =>
          TIERS.indexOf(first.tier) - TIERS.indexOf(second.tier) || (a < b ? -1 : 1),
      )
      .map(([, handler]) => handler);
    let next = 0;
    for (const handler of sorted) {
      handler.opcode = next;
      next += handler.kind === "access" ? ACCESS_BITS.count : 1;
    }
    if (next > 2 ** OPCODE_BITS)
      throw new CompileError(
        `the kernel needs more than ${2 ** OPCODE_BITS} kinds of instruction to be interpreted`,
      );
    return sorted;
  }

  private remember(key: string, make: () => Handler): Handler {
    if (!this.handlers.has(key)) this.handlers.set(key, make());
    return this.handlers.get(key)!;
  }

  /** All of a subject but its origin, which the bytecode's address stands for. */
  private describeSubject({ op, subject }: Value): string {
    switch (op) {
      case "check":
        return [subject.kind, subject.importName].join();
      case "print":
        return JSON.stringify({ ...subject, origin: undefined });
      case "input":
        return JSON.stringify(subject);
      case "probe":
      case "load":
      case "store":
      case "atomic":
        return [
          this.identityOf(subject.place),
          subject.width,
          subject.offset,
          subject.write,
          subject.atomic,
        ].join();
      default:
        return String(this.identityOf(subject));
    }
  }

  private identityOf(object: object | undefined): number | undefined {
    if (object && !this.identities.has(object)) this.identities.set(object, this.identities.size);
    return object && this.identities.get(object);
  }
}

function tierOf({ op, args }: Value): Tier {
  if (op === "input" || op === "base") return "memory";
  if (!isPure(op) || args.length > 2) return op === "math" ? "routines" : "rare";
  if (op === "routine" || op === "math") return "routines";
  return SLOW_ARITHMETIC.includes(op) ? "memory" : "arithmetic";
}
