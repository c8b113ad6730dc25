// ir/ defines the compiler's intermediate representation, and the tools to build, copy, print and verify it. A
// kernel is one function in SSA form: a list of basic blocks, each with phis, a body and an exit. Passes never
// change a function; they build a new one (see rewrite.ts).

import type { Operation, Type } from "./operations.ts";
import type { Subject, Subjects } from "./subjects.ts";

/** The operations that need nothing beyond their operands and an immediate. */
export type PlainOperation = Exclude<Operation, keyof Subjects>;

/** An instruction, and the value that it defines. Testing `op` tells the type checker what `subject` is. */
export type Value = ValueOf<keyof Subjects> | Instruction<PlainOperation, undefined>;

/** A value whose operation is one of these. */
export type ValueOf<Op extends keyof Subjects> = Op extends unknown ? Instruction<Op, Subjects[Op]> : never;

/** A byte-addressed access, before memory is lowered. */
export type AccessValue = ValueOf<"load" | "store" | "atomic">;
export const ACCESSES = ["load", "store", "atomic"] as const;

/** Every value is an instance of this one class, which keeps the code that walks them monomorphic. */
export class Instruction<Op extends Operation, Of extends Subject | undefined> {
  /** Absent for a constant or an undefined value, which are available everywhere. */
  block: Block | undefined = undefined;
  /** What a redundant phi turned out to be. A finished function refers to no such phi. */
  replacement: Value | undefined = undefined;
  /** The bits of a 64-bit constant, unsigned. */
  wide: bigint = 0n;
  /** The previous value with the same hash, in the builder's table of values to share. */
  sameHash: Value | undefined = undefined;

  constructor(
    /** Unique in its function, and dense enough to index an array. */
    readonly id: number,
    readonly op: Op,
    readonly type: Type,
    /** A phi has one for each predecessor of its block. */
    readonly args: Value[],
    /** For a constant of up to 32 bits, those bits, unsigned. */
    readonly immediate: number,
    readonly subject: Of,
    /** The byte of the module that this came from; zero for none. */
    readonly offset: number,
  ) {}
}

/** A basic block. Its exit is described by `successors`, `condition` and `cases`. */
export class Block {
  /** Its index in the function; -1 until it is entered. Only an edge to a loop header leads backwards. */
  order: number = -1;
  isLoopHeader: boolean = false;
  phis: Value[] = [];
  readonly body: Value[] = [];
  readonly predecessors: Block[] = [];
  /**
   * All distinct. A block with no successors ends the invocation. With a bool condition they are (if true, if
   * false).
   */
  readonly successors: Block[] = [];
  condition: Value | undefined = undefined;
  /** With an i32 condition: the values that lead to each successor. The last one takes all others. */
  cases: number[][] | undefined = undefined;

  /** The immediate dominator. */
  dominator: Block | undefined = undefined;
  dominatorDepth: number = 0;
  /** A further dominator, chosen so that any ancestor is a logarithmic number of steps away. */
  farDominator: Block = this;
}

/** A whole kernel, with every call inlined. Its control flow is reducible. */
export interface IrFunction {
  readonly blocks: readonly Block[];
  /** An exclusive upper bound on the values' ids. */
  readonly valueCount: number;
  /** A loop's phi proved redundant only after its users were built, so building them again may fold more. */
  readonly mayFoldFurther?: boolean;
}

/** Follows the replacements of redundant phis to the value that stands for `value`. */
export function resolve(value: Value): Value {
  let current = value;
  while (current.replacement) current = current.replacement;
  if (value.replacement) value.replacement = current;
  return current;
}

/** The unsigned bits of a bool, i32 or f32 constant. */
export function constantOf(value: Value): number | undefined {
  return value.op === "constant" && !isWide(value.type) ? value.immediate : undefined;
}

/** The value that the host has promised for an argument. */
export function promiseOf({ op, subject }: Value): number | undefined {
  return op === "input" && subject.kind === "argument" ? subject.promised : undefined;
}

export function isWide(type: Type): boolean {
  return type === "i64" || type === "f64";
}

export function isVector(type: Type): boolean {
  return type === "i32x4" || type === "f32x4" || type === "boolx4";
}

export function laneType(type: Type): Type {
  return type === "i32x4" ? "i32" : type === "f32x4" ? "f32" : type === "boolx4" ? "bool" : type;
}

/** The bytes in an element of the array that a `read`, `write` or `update` indexes. */
export function elementSize({ op, type, immediate }: Value): number {
  return op === "update" ? (type === "i64" ? 8 : 4) : immediate;
}

export function isAccess(value: Value): value is AccessValue {
  return value.op === "load" || value.op === "store" || value.op === "atomic";
}

/** Every instruction with one of these operations, in order. */
export function findValues<Op extends keyof Subjects>(code: IrFunction, ...ops: Op[]): ValueOf<Op>[];
export function findValues(code: IrFunction, ...ops: Operation[]): Value[];
export function findValues({ blocks }: IrFunction, ...ops: Operation[]): Value[] {
  const found: Value[] = [];
  for (const block of blocks) for (const value of block.body) if (ops.includes(value.op)) found.push(value);
  return found;
}
