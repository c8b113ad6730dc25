import { findLiveIn } from "../analysis/live-in.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { boolBehindFlag } from "../ir/peephole-logic.ts";
import type { Block, IrFunction, Value } from "../ir/value.ts";
import { FIRST_PARAMETER } from "./format.ts";

/** Registers have no type and a bool is 0 or 1, so some operations need no instruction. This is the value that they rename. */
export function sourceOf(value: Value): Value {
  let source = value;
  for (;;) {
    const renamed = source.op === "bitcast" || source.op === "low" ? source.args[0] : boolBehindFlag(source);
    if (!renamed) return source;
    source = renamed;
  }
}

/**
 * Gives each value of a function a register. In SSA form, a greedy choice in dominance order needs no more
 * registers than there are values alive at once (Hack, "Register Allocation for Programs in SSA Form", 2007).
 * A phi and its operands get the same register where they can, which saves a move.
 */
export class Registers {
  /** Above every register in use. */
  count: number = FIRST_PARAMETER;
  private readonly assigned: (number | undefined)[];
  private readonly live: Uint8Array;
  private readonly liveIn: readonly ReadonlySet<Value>[];
  /** For each value, a phi that it flows into. */
  private readonly joins: Map<Value, Value> = new Map();

  constructor(code: IrFunction) {
    this.assigned = new Array<number | undefined>(code.valueCount);
    this.live = findLiveValues(code);
    this.liveIn = findLiveIn(code, sourceOf);
    for (const phi of code.blocks.flatMap(({ phis }) => phis))
      if (this.live[phi.id]) for (const operand of phi.args) this.joins.set(sourceOf(operand), phi);
    for (const block of code.blocks) this.allocate(block);
  }

  of(value: Value): number {
    return this.assigned[sourceOf(value).id]!;
  }

  /** Whether the value is computed by an instruction of its own. */
  isComputed(value: Value): boolean {
    return this.live[value.id] === 1 && sourceOf(value) === value;
  }

  private allocate(block: Block): void {
    const taken = new Set([...this.liveIn[block.order]!].map((value) => this.of(value)));
    const phis = block.phis.filter(({ id }) => this.live[id]);
    const body = block.body.filter((value) => this.isComputed(value));
    const { lastUsers, survivors } = this.findLastUses(block, body);
    const define = (value: Value, wishes: readonly (number | undefined)[]): void => {
      let register = wishes.find((wish) => wish !== undefined && !taken.has(wish));
      if (register === undefined) for (register = FIRST_PARAMETER; taken.has(register);) register++;
      this.assigned[value.id] = register;
      this.count = Math.max(this.count, register + 1);
      taken.add(register);
    };
    const wishOf = (value: Value): number | undefined => this.assigned[this.joins.get(value)?.id ?? -1];

    for (const phi of phis) define(phi, [...phi.args.map((operand) => this.of(operand)), wishOf(phi)]);
    // The caller has put the parameters in their registers before any instruction runs.
    for (const value of body)
      if (value.op === "parameter") define(value, [FIRST_PARAMETER + value.immediate]);
    for (const value of body) {
      const dying = value.args.map(sourceOf).filter((each) => each.block && lastUsers.get(each) === value);
      const release = (operands: readonly Value[]): void =>
        operands.forEach((each) => taken.delete(this.of(each)));
      // A select is two moves, and the first must not overwrite the condition.
      const condition = value.op === "select" ? sourceOf(value.args[0]!) : undefined;
      release(dying.filter((each) => each !== condition));
      if (value.type !== "void" && value.op !== "parameter")
        define(value, [wishOf(value), ...dying.map((each) => this.of(each))]);
      release(dying.filter((each) => each === condition));
      if (value.type !== "void" && !survivors.has(value) && !lastUsers.has(value)) release([value]);
    }
  }

  /** The values that outlive the block, and for each of the others the instruction that uses it last. */
  private findLastUses(
    block: Block,
    body: readonly Value[],
  ): { lastUsers: Map<Value, Value>; survivors: Set<Value> } {
    const survivors = new Set(block.condition && [sourceOf(block.condition)]);
    for (const { order, phis, predecessors } of block.successors) {
      for (const value of this.liveIn[order]!) survivors.add(value);
      const edge = phis.length > 0 ? predecessors.indexOf(block) : 0;
      for (const { id, args } of phis) if (this.live[id]) survivors.add(sourceOf(args[edge]!));
    }
    const lastUsers = new Map<Value, Value>();
    for (const user of body)
      for (const operand of user.args.map(sourceOf))
        if (!survivors.has(operand)) lastUsers.set(operand, user);
    return { lastUsers, survivors };
  }
}
