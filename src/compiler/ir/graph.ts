import { commonDominator, setDominator } from "./dominance.ts";
import type { Operation, Type } from "./operations.ts";
import type { Subject, Subjects } from "./subjects.ts";
import type { PlainOperation, Value } from "./value.ts";
import { Block, Instruction, isVector, isWide, laneType, resolve, type IrFunction } from "./value.ts";
import { Variables, type Variable } from "./variables.ts";

/**
 * Builds a function without optimising it; `Builder` adds that. Blocks must be entered in reverse postorder: each
 * after all its predecessors except a loop's back edges, and a loop's blocks before any block that joins its exits
 * with other paths.
 */
export class Graph {
  /** The byte of the module that new instructions are attributed to. */
  offset: number = 0;
  /** Where instructions go. After an exit it is a block that belongs to no function. */
  current: Block = new Block();
  protected readonly blocks: Block[] = [this.current];
  private readonly variables: Variables = new Variables(this);
  private readonly integers: Map<number | bigint, Value> = new Map();
  private readonly constants: Map<Type, Map<number | bigint, Value>> = new Map([["i32", this.integers]]);
  private readonly undefinedValues: Map<Type, Value> = new Map();
  private nextId: number = 0;

  constructor() {
    this.current.order = 0;
  }

  get reachable(): boolean {
    return this.current.order >= 0;
  }

  get valueCount(): number {
    return this.nextId;
  }

  /** A value that is in no block yet. */
  create(op: PlainOperation, type: Type, args: Value[], immediate?: number): Value;
  create<Op extends keyof Subjects>(
    op: Op,
    type: Type,
    args: Value[],
    immediate: number,
    subject: Subjects[Op],
  ): Value;
  create(op: Operation, type: Type, args: Value[], immediate: number = 0, subject?: Subject): Value {
    return this.instruction(op, type, args, immediate, subject);
  }

  /** A value like `original`, with other operands, that is in no block yet. */
  duplicate({ op, type, immediate, subject }: Value, args: Value[]): Value {
    return this.instruction(op, type, args, immediate, subject);
  }

  /** The callers' signatures tie `subject` to `op`. */
  protected instruction(
    op: Operation,
    type: Type,
    args: Value[],
    immediate: number,
    subject?: Subject,
  ): Value {
    return new Instruction(this.nextId++, op, type, args, immediate, subject, this.offset) as Value;
  }

  append(value: Value, block: Block = this.current): Value {
    value.block = block;
    block.body.push(value);
    return value;
  }

  /** A scalar with these bits, floats too. Equal constants are the same object. */
  constant(type: Type, bits: number | bigint): Value {
    const key = isWide(type)
      ? BigInt.asUintN(64, BigInt(bits))
      : Number(typeof bits === "number" ? bits : BigInt.asIntN(32, bits)) | 0;
    let known = this.constants.get(type);
    if (!known) this.constants.set(type, (known = new Map<number | bigint, Value>()));
    let value = known.get(key);
    if (!value) {
      value = this.create("constant", type, [], typeof key === "number" ? key >>> 0 : 0);
      if (typeof key === "bigint") value.wide = key;
      known.set(key, value);
    }
    return value;
  }

  i32(bits: number): Value {
    return this.integers.get(bits | 0) ?? this.constant("i32", bits);
  }

  bool(truth: boolean): Value {
    return this.constant("bool", Number(truth));
  }

  zero(type: Type): Value {
    if (!isVector(type)) return this.constant(type, 0);
    return this.create("vector", type, new Array<Value>(4).fill(this.constant(laneType(type), 0)));
  }

  /** A value with unspecified bits, for an operand that no execution depends on. */
  undefinedValue(type: Type): Value {
    let value = this.undefinedValues.get(type);
    if (!value) this.undefinedValues.set(type, (value = this.create("undefined", type, [])));
    return value;
  }

  /** This graph's version of another function's constant or undefined value. */
  adopt(value: Value): Value {
    if (value.op === "undefined") return this.undefinedValue(value.type);
    return this.constant(value.type, isWide(value.type) ? value.wide : value.immediate);
  }

  get(variable: Variable): Value {
    return this.reachable ? this.variables.read(variable, this.current) : this.undefinedValue(variable.type);
  }

  set(variable: Variable, value: Value): void {
    if (this.reachable) variable.define(this.current, value);
  }

  /** Continues in `block`; where nothing jumps to it, what follows is unreachable. */
  enter(block: Block): void {
    if (block.predecessors.length === 0) {
      this.current = new Block();
      return;
    }
    setDominator(block, block.predecessors.reduce(commonDominator));
    block.order = this.blocks.push(block) - 1;
    this.current = block;
  }

  /** Enters a block that later ones jump back to. Call `closeLoop` after the last of them. */
  enterLoop(header: Block): void {
    header.isLoopHeader = true;
    this.variables.open(header);
    this.enter(header);
  }

  closeLoop(header: Block): void {
    this.variables.seal(header);
    header.isLoopHeader = header.predecessors.some(({ order }) => order >= header.order);
  }

  jump(target: Block): void {
    this.leave([target]);
  }

  /** Ends the invocation. */
  end(): void {
    this.leave([]);
  }

  /** Ends the current block. */
  leave(successors: readonly Block[], condition?: Value, cases?: number[][]): void {
    if (!this.reachable) return;
    for (const successor of successors) connect(this.current, successor);
    this.current.condition = condition;
    this.current.cases = cases;
    this.current = new Block();
  }

  /** Removes redundant phis, redirects their uses, and returns the function. */
  finish(): IrFunction {
    this.variables.removeRedundantPhis(this.blocks.flatMap(({ phis }) => phis));
    let mayFoldFurther = false;
    for (const block of this.blocks) {
      if (block.phis.some(({ replacement }) => replacement))
        block.phis = block.phis.filter(({ replacement }) => !replacement);
      for (const phi of block.phis) resolveArguments(phi.args);
      for (const { args } of block.body) mayFoldFurther = resolveArguments(args) || mayFoldFurther;
      mayFoldFurther ||= block.condition?.replacement !== undefined;
      block.condition &&= resolve(block.condition);
    }
    return { blocks: this.blocks, valueCount: this.nextId, mayFoldFurther };
  }
}

export function connect(from: Block, to: Block): void {
  from.successors.push(to);
  to.predecessors.push(from);
}

/** Returns whether any had been replaced. */
export function resolveArguments(args: Value[]): boolean {
  let changed = false;
  for (let index = 0; index < args.length; index++) {
    if (!args[index]!.replacement) continue;
    args[index] = resolve(args[index]!);
    changed = true;
  }
  return changed;
}
