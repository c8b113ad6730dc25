import type { Operation, Type } from "./operations.ts";
import type { Subject } from "./subjects.ts";

/** An instruction, and the value that it defines. */
export class Value {
  /** Absent for a constant or an undefined value, which are available everywhere. */
  block: Block | undefined = undefined;
  /** What a redundant phi turned out to be. A finished function refers to no such phi. */
  replacement: Value | undefined = undefined;
  /** The bits of a 64-bit constant, unsigned. */
  wide: bigint = 0n;
  /** While it is being built: a list of the values whose newest operand this is, to find equal ones in. */
  latestUser: Value | undefined = undefined;
  earlierUser: Value | undefined = undefined;
  userCount: number = 0;

  constructor(
    /** Unique in its function, and dense enough to index an array. */
    readonly id: number,
    readonly op: Operation,
    readonly type: Type,
    /** A phi has one for each predecessor of its block. */
    readonly args: Value[],
    /** For a constant of up to 32 bits, those bits, unsigned. */
    readonly immediate: number,
    readonly subject: Subject | undefined,
    /** The byte of the module that this came from; zero for none. */
    readonly offset: number,
  ) {}
}

export class Block {
  /** Its index in the function; -1 until it is entered. Only an edge to a loop header leads backwards. */
  order: number = -1;
  isLoopHeader: boolean = false;
  phis: Value[] = [];
  readonly body: Value[] = [];
  readonly predecessors: Block[] = [];
  /** All distinct. None ends the invocation; with a bool condition they are (if true, if false). */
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
  /** Above every value's id. */
  readonly valueCount: number;
  /** A loop's phi proved redundant only after its users were built, so building them again may fold more. */
  readonly mayFoldFurther?: boolean;
}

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

export function isWide(type: Type): boolean {
  return type === "i64" || type === "f64";
}

export function isVector(type: Type): boolean {
  return type === "i32x4" || type === "f32x4" || type === "boolx4";
}

export function laneType(type: Type): Type {
  return type === "i32x4" ? "i32" : type === "f32x4" ? "f32" : type === "boolx4" ? "bool" : type;
}

/** Every instruction that satisfies `test`, phis aside, in order. */
export function findValues({ blocks }: IrFunction, test: (value: Value) => boolean): Value[] {
  const found: Value[] = [];
  for (const block of blocks) for (const value of block.body) if (test(value)) found.push(value);
  return found;
}
