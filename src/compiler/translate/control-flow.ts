import type { Builder } from "../ir/builder.ts";
import { Block, type Value } from "../ir/value.ts";
import type { Variable } from "../ir/variables.ts";
import type { FunctionType, ValueType, WasmInstruction } from "../wasm/module.ts";
import type { Instance } from "./instance.ts";
import type { OperandStack } from "./operand-stack.ts";
import type { Dispatcher } from "./recursion.ts";

interface Label {
  /** Where a branch to it goes, and the variables that carry the branch's values. */
  readonly target: Block;
  readonly carried: readonly Variable[];
  /** The operand stack's height below the block's parameters. */
  readonly height: number;
  loop?: { readonly results: readonly ValueType[]; readonly state?: number; readonly header?: Block };
  /** An `if` that has not come to its `else`. */
  otherwise?: { readonly block: Block; readonly params: readonly Value[] };
}

/** Turns one activation's nested blocks and branches into a graph. */
export class ControlFlow {
  private readonly builder: Builder;
  private readonly labels: Label[] = [];

  constructor(
    private readonly instance: Instance,
    private readonly stack: OperandStack,
    results: readonly ValueType[],
  ) {
    this.builder = instance.builder;
    this.block({ params: [], results });
  }

  /** The depth that leaves the function. */
  get outermost(): number {
    return this.labels.length - 1;
  }

  block(type: FunctionType): Label {
    const label: Label = {
      target: new Block(),
      carried: this.variables(type.results),
      height: this.stack.height - type.params.length,
    };
    this.labels.push(label);
    return label;
  }

  /**
   * A loop that contains a dispatched call is re-entered in its middle when the call returns. To keep the graph
   * reducible, its header becomes a case of `dispatcher`. If it `seldomCalls`, its cases also get a loop of their own,
   * so that a turn with no call does not pass by all the other cases.
   */
  loop({ params, results }: FunctionType, dispatcher?: Dispatcher, seldomCalls: boolean = false): void {
    const { builder, stack } = this;
    const label: Label = {
      target: new Block(),
      carried: this.variables(params),
      height: stack.height - params.length,
      loop: { results },
    };
    this.labels.push(label);
    this.carry(label);
    if (dispatcher) {
      const state = dispatcher.newState();
      dispatcher.goTo(state);
      label.loop = { results, state, header: seldomCalls ? dispatcher.openLoop() : undefined };
      dispatcher.enter(state);
    } else {
      builder.jump(label.target);
      builder.enterLoop(label.target);
    }
    this.receive(label.height, label.carried);
  }

  if(type: FunctionType, condition: Value): void {
    const [whenTrue, whenFalse] = [new Block(), new Block()];
    this.block(type).otherwise = { block: whenFalse, params: this.stack.peek(type.params.length) };
    this.builder.branch(this.isTrue(condition), whenTrue, whenFalse);
    this.builder.enter(whenTrue);
  }

  else(): void {
    const label = this.labels.at(-1)!;
    const { block, params } = label.otherwise!;
    this.branch(0);
    label.otherwise = undefined;
    this.builder.enter(block);
    this.stack.truncate(label.height);
    this.stack.pushAll(params);
  }

  end(dispatcher: Dispatcher | undefined): void {
    const label = this.labels.at(-1)!;
    if (label.otherwise) this.else();
    if (label.loop?.state !== undefined) {
      const after = this.block({ params: [], results: label.loop.results });
      this.branch(0);
      this.labels.pop();
      this.builder.enter(label.target);
      dispatcher!.goTo(label.loop.state, label.loop.header);
      if (label.loop.header) this.builder.closeLoop(label.loop.header);
      this.builder.enter(after.target);
      this.receive(label.height, after.carried);
    } else if (label.loop) {
      this.builder.closeLoop(label.target);
    } else if (label.target.predecessors.length > 0) {
      this.branch(0);
      this.builder.enter(label.target);
      this.receive(label.height, label.carried);
    }
    this.labels.pop();
  }

  branch(depth: number): void {
    if (this.builder.reachable) this.builder.jump(this.carry(this.labelAt(depth)));
  }

  branchIf(depth: number, condition: Value): void {
    const next = new Block();
    this.builder.branch(this.isTrue(condition), this.carry(this.labelAt(depth)), next);
    this.builder.enter(next);
  }

  branchTable({ labels }: WasmInstruction, selector: Value): void {
    const targets = new Map([...new Set(labels)].map((depth) => [depth, this.carry(this.labelAt(depth))]));
    const cases = labels!.map((depth, value) => [value, targets.get(depth)!] as const);
    const [, fallback] = cases.pop()!;
    this.builder.switch(selector, cases, fallback);
  }

  private labelAt(depth: number): Label {
    return this.labels[this.outermost - depth]!;
  }

  private isTrue(condition: Value): Value {
    return this.builder.compare("ne", condition, 0);
  }

  private variables(types: readonly ValueType[]): Variable[] {
    return types.map((type) => this.instance.variableOf(type));
  }

  /**
   * Sets the label's variables from the stack, and returns its block. Only the label reads them, so this is
   * harmless if the branch is not taken.
   */
  private carry({ carried, target }: Label): Block {
    if (carried.length > 0)
      this.stack.peek(carried.length).forEach((value, index) => this.builder.set(carried[index]!, value));
    return target;
  }

  private receive(height: number, variables: readonly Variable[]): void {
    this.stack.truncate(height);
    for (const variable of variables) this.stack.push(this.builder.get(variable));
  }
}
