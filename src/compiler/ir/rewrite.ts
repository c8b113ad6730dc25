import { Builder } from "./builder.ts";
import { findLiveValues } from "./liveness.ts";
import type { Trap } from "./subjects.ts";
import { Block, resolve, type IrFunction, type Value } from "./value.ts";
import { Variable } from "./variables.ts";

/**
 * Copies a function through a `Builder`, leaving out what is dead. As it stands this is the
 * simplifier; a pass is a subclass that builds something else for some instructions or exits.
 * The source is not changed.
 */
export class Rewriter {
  protected readonly builder: Builder = new Builder();
  /** Carry each i64 phi as two i32 phis. */
  protected readonly splitsWidePhis: boolean = false;
  protected readonly live: Uint8Array;
  private readonly values: (Value | undefined)[];
  /** By the phi's id. A split phi has its low half here. */
  private readonly phiVariables: (Variable | undefined)[];
  private readonly highVariables: Map<Value, Variable> = new Map();
  /** Where the jumps to each block go. */
  protected readonly copies: Block[];
  /** By the order of its last latch, each loop that is open, innermost first. */
  private readonly closing: Map<number, Block[]> = new Map();

  constructor(protected readonly source: IrFunction) {
    this.live = findLiveValues(source);
    this.values = new Array<Value | undefined>(source.valueCount);
    this.phiVariables = new Array<Variable | undefined>(source.valueCount);
    this.copies = source.blocks.map(() => new Block());
  }

  run(): IrFunction {
    const { builder } = this;
    this.begin();
    for (const block of this.source.blocks) {
      this.visit(block);
      for (const header of this.closing.get(block.order) ?? []) builder.closeLoop(header);
    }
    this.complete();
    return builder.finish();
  }

  protected visit(block: Block): void {
    const { builder, closing } = this;
    const copy = this.copies[block.order]!;
    if (block.isLoopHeader) {
      builder.enterLoop(copy);
      const last = block.predecessors.reduce((most, { order }) => Math.max(most, order), 0);
      closing.set(last, [copy, ...(closing.get(last) ?? [])]);
    } else if (block.order > 0) {
      builder.enter(copy);
    }
    if (builder.reachable) this.copyBlock(block);
  }

  /** Builds what comes before the first block. */
  protected begin(): void {}

  /** Builds what comes after the last block. */
  protected complete(): void {}

  /** Builds what replaces `value`, whose operands are now `args`. */
  protected instruction(value: Value, args: Value[]): Value | undefined {
    if (value.op !== "check")
      return this.builder.emit(value.op, value.type, args, value.immediate, value.subject);
    this.builder.check(args[0]!, value.subject as Trap, args[1]);
    return undefined;
  }

  /** Builds the exit of `block`. */
  protected exit(block: Block): void {
    const { builder } = this;
    const targets = block.successors.map((successor) => this.edge(block, successor));
    if (!block.condition) return builder.leave(targets);
    const condition = this.mapped(block.condition);
    if (!block.cases) return builder.branch(condition, targets[0]!, targets[1]!);
    const cases = block.cases.flatMap((values, index) =>
      values.map((value) => [value, targets[index]!] as const),
    );
    builder.switch(condition, cases, targets.at(-1)!);
  }

  /** Hands `to`'s phis their values from `from`, and returns the block to jump to. */
  protected edge(from: Block, to: Block): Block {
    const index = to.phis.length > 0 ? to.predecessors.indexOf(from) : 0;
    for (const phi of to.phis) if (this.live[phi.id]) this.setPhi(phi, this.mapped(phi.args[index]!));
    return this.copies[to.order]!;
  }

  protected setPhi(phi: Value, value: Value): void {
    const { builder } = this;
    if (!this.splitsWidePhis || phi.type !== "i64")
      return builder.set((this.phiVariables[phi.id] ??= new Variable(phi.type)), value);
    if (!this.highVariables.has(phi)) this.highVariables.set(phi, new Variable("i32"));
    builder.set((this.phiVariables[phi.id] ??= new Variable("i32")), builder.emit("low", "i32", [value]));
    builder.set(this.highVariables.get(phi)!, builder.emit("high", "i32", [value]));
  }

  protected mapped(value: Value): Value {
    const known = this.values[value.id];
    if (known) return resolve(known);
    return value.block
      ? this.builder.undefinedValue(value.type)
      : (this.values[value.id] = this.builder.adopt(value));
  }

  /** Builds what replaces `phi`, given the value that its incoming edges make. */
  protected phi(_phi: Value, copy: Value): Value {
    return copy;
  }

  protected copyBlock(block: Block): void {
    const { builder, live, values } = this;
    for (const phi of block.phis) {
      if (!live[phi.id]) continue;
      builder.offset = phi.offset;
      const [copy, high] = [builder.get(this.phiVariables[phi.id]!), this.highVariables.get(phi)];
      values[phi.id] = this.phi(phi, high ? builder.emit("pack", "i64", [copy, builder.get(high)]) : copy);
    }
    this.copyBody(block);
    if (builder.reachable) this.exit(block);
  }

  protected copyBody(block: Block): void {
    const { builder, live, values } = this;
    for (const value of block.body) {
      if (!live[value.id]) continue;
      builder.offset = value.offset;
      const args = value.args.slice();
      for (let index = 0; index < args.length; index++) args[index] = this.mapped(args[index]!);
      values[value.id] = this.instruction(value, args);
      if (!builder.reachable) return;
    }
  }
}
