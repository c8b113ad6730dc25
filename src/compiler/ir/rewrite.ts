import { Builder } from "./builder.ts";
import { findLiveValues } from "./liveness.ts";
import { Block, resolve, type IrFunction, type Value, type ValueOf } from "./value.ts";
import { Variable } from "./variables.ts";

/** What a rule returns to decline. The next set of rules is then asked, and if all decline the item is copied. */
export const PASS = Symbol("pass");
export type Pass = typeof PASS;

/** The ways in which a pass differs from a plain copy. The arguments belong to the source, except for the new operands. */
export interface Rules {
  /** Builds what comes before the first block. */
  begin?(): void;
  /** Builds what comes after the last block. */
  complete?(): void;
  /** Builds a whole block. */
  block?(block: Block): void | Pass;
  /** Builds what replaces `phi`, given the value that its incoming edges make. */
  phi?(phi: Value, copy: Value): Value | Pass;
  /** Builds what replaces `value`, whose operands are now `args`. A rule that passes may change `args`. */
  instruction?(value: Value, args: Value[]): Value | void | Pass;
  /** Builds a check, with `failed` as its condition. */
  check?(check: ValueOf<"check">, failed: Value): void | Pass;
  /** Builds the branch that ends `block`. */
  exit?(block: Block): void | Pass;
  /** Builds what must happen before control goes from one block to the other. */
  edge?(from: Block, to: Block): void;
  /** Gives the copy of an operand, where that is not simply what replaced it. */
  operand?(value: Value): Value | Pass;
}

/** Splits the phis of some types into several narrower phis. */
export interface PhiSplitting {
  split(builder: Builder, value: Value): Value[];
  join(builder: Builder, phi: Value, parts: Value[]): Value;
}

/** Copies `code` under the sets of rules that `makers` give. Earlier sets are asked first. */
export function rewrite(code: IrFunction, ...makers: ((rewriter: Rewriter) => Rules)[]): IrFunction {
  const rewriter = new Rewriter(code);
  return rewriter.run(...makers.map((make) => make(rewriter)));
}

/**
 * Copies a function through a `Builder`, which folds and shares values, and leaves out what is dead. A pass is
 * one or more sets of `Rules` that build something else for some instructions or exits. The source is not changed.
 */
export class Rewriter {
  readonly builder: Builder = new Builder();
  /** By id, 1 for each value of the source that is needed. */
  readonly live: Uint8Array;
  /** By a block's order, where the jumps to it go. */
  readonly copies: Block[];
  private rules: readonly Rules[] = [];
  private operandRules: readonly Rules[] = [];
  private readonly values: (Value | undefined)[];
  /** By the phi's id, a variable for each of its parts. */
  private readonly phiVariables: (Variable[] | undefined)[];
  /** The headers of the open loops, keyed by the order of their last latch, innermost first. */
  private readonly closing: Map<number, { header: Block; copy: Block }[]> = new Map();

  constructor(
    readonly source: IrFunction,
    private readonly splitting?: PhiSplitting,
  ) {
    this.live = findLiveValues(source);
    this.values = new Array<Value | undefined>(source.valueCount);
    this.phiVariables = new Array<Variable[] | undefined>(source.valueCount);
    this.copies = source.blocks.map(() => new Block());
  }

  run(...rules: Rules[]): IrFunction {
    this.rules = rules;
    this.operandRules = rules.filter(({ operand }) => operand);
    for (const each of rules) each.begin?.();
    for (const block of this.source.blocks) {
      if (rules.some((each) => each.block && each.block(block) !== PASS)) this.closeLoopsAt(block);
      else this.visit(block);
    }
    for (const each of rules) each.complete?.();
    return this.builder.finish();
  }

  /** Builds a whole block as it is. A rule that repeats the loop at `within` leaves the loops around that one open. */
  visit(block: Block, within?: Block): void {
    this.enter(block);
    if (this.builder.reachable) this.copyBlock(block);
    this.closeLoopsAt(block, within);
  }

  /** Continues in the copy of `block`. */
  enter(block: Block): void {
    const { builder, closing } = this;
    const copy = this.copies[block.order]!;
    if (block.isLoopHeader) {
      builder.enterLoop(copy);
      const last = block.predecessors.reduce((most, { order }) => Math.max(most, order), 0);
      closing.set(last, [{ header: block, copy }, ...(closing.get(last) ?? [])]);
    } else if (block.order > 0) {
      builder.enter(copy);
    }
  }

  /** The copy of a value of the source. */
  mapped(value: Value): Value {
    for (const rules of this.operandRules) {
      const special = rules.operand!(value);
      if (special !== PASS) return special;
    }
    const known = this.values[value.id];
    if (known) return resolve(known);
    return value.block
      ? this.builder.undefinedValue(value.type)
      : (this.values[value.id] = this.builder.adopt(value));
  }

  /** Builds the phis, the body and the exit of `block`, under the rules. */
  copyBlock(block: Block, afterPhis?: () => void): void {
    this.copyPhis(block);
    afterPhis?.();
    this.copyBody(block);
    if (this.builder.reachable && !this.rules.some((rules) => rules.exit && rules.exit(block) !== PASS))
      this.copyExit(block);
  }

  copyPhis(block: Block): void {
    for (const phi of block.phis) if (this.live[phi.id]) this.values[phi.id] = this.replacePhi(phi);
  }

  /** Builds the instructions of `block`, under the rules. */
  copyBody(block: { readonly body: readonly Value[] }): void {
    const { builder, live, values } = this;
    for (const value of block.body) {
      if (!live[value.id]) continue;
      builder.offset = value.offset;
      const args = value.args.slice();
      for (let index = 0; index < args.length; index++) args[index] = this.mapped(args[index]!);
      values[value.id] = this.replace(value, args) ?? undefined;
      if (!builder.reachable) return;
    }
  }

  /** Builds `value` as it is, with these operands. */
  copy(value: Value, args: Value[]): Value | undefined {
    return value.op === "check" ? void this.check(value, args[0]!) : this.builder.copy(value, args);
  }

  /** Builds `check` under the rules, with `failed` as its condition. */
  check(check: ValueOf<"check">, failed: Value): void {
    if (!this.rules.some((rules) => rules.check && rules.check(check, failed) !== PASS))
      this.builder.check(failed, check.subject, this.mapped(check.args[1]!));
  }

  /** Builds the exit of `block` as it is. `targetOf` can send an edge elsewhere than to its successor's copy. */
  copyExit(block: Block, targetOf?: (successor: Block) => Block): void {
    const targets = block.successors.map((successor) => {
      const copy = this.edge(block, successor);
      return targetOf?.(successor) ?? copy;
    });
    this.builder.exitLike(block, block.condition && this.mapped(block.condition), targets);
  }

  /** Sets the incoming values of `to`'s phis for the edge from `from`, and returns the block to jump to. */
  edge(from: Block, to: Block): Block {
    for (const rules of this.rules) rules.edge?.(from, to);
    const index = to.phis.length > 0 ? to.predecessors.indexOf(from) : 0;
    for (const phi of to.phis) if (this.live[phi.id]) this.setPhi(phi, this.mapped(phi.args[index]!));
    return this.copies[to.order]!;
  }

  setPhi(phi: Value, value: Value): void {
    const parts = this.splitting?.split(this.builder, value) ?? [value];
    const variables = (this.phiVariables[phi.id] ??= parts.map(({ type }) => new Variable(type)));
    parts.forEach((part, index) => this.builder.set(variables[index]!, part));
  }

  private closeLoopsAt({ order }: Block, within?: Block): void {
    const open = this.closing.get(order);
    while (open?.[0] && open[0].header.order > (within?.order ?? -1))
      this.builder.closeLoop(open.shift()!.copy);
  }

  private replacePhi(phi: Value): Value {
    const { builder } = this;
    builder.offset = phi.offset;
    const parts = this.phiVariables[phi.id]!.map((variable) => builder.get(variable));
    const copy = parts.length > 1 ? this.splitting!.join(builder, phi, parts) : parts[0]!;
    for (const rules of this.rules) {
      const replacement = rules.phi ? rules.phi(phi, copy) : PASS;
      if (replacement !== PASS) return replacement;
    }
    return copy;
  }

  private replace(value: Value, args: Value[]): Value | void {
    for (const rules of this.rules) {
      const replacement = rules.instruction ? rules.instruction(value, args) : PASS;
      if (replacement !== PASS) return replacement;
    }
    return this.copy(value, args);
  }
}
