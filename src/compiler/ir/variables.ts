import { dominates } from "./dominance.ts";
import type { Type } from "./operations.ts";
import { resolve, type Block, type Value } from "./value.ts";

/** A mutable variable during SSA construction. Reading it yields SSA values, with phis where paths join. */
export class Variable {
  /** The orders of the blocks that assign it, ascending. */
  private readonly writes: number[] = [];

  /**
   * Its value at the end of each block where that is known. Most variables need only the latest block, so the map
   * is allocated lazily.
   */
  private latestBlock: Block | undefined = undefined;
  private latestValue: Value | undefined = undefined;
  private earlier: Map<Block, Value> | undefined = undefined;

  constructor(
    readonly type: Type,
    /** Its value until it is first set; undefined by default. */
    readonly initial?: Value,
    /**
     * It is not live across the back edge of a loop that encloses its first write, so such loops need no phi for
     * it.
     */
    readonly transient: boolean = false,
  ) {}

  valueIn(block: Block): Value | undefined {
    return block === this.latestBlock ? this.latestValue : this.earlier?.get(block);
  }

  /** Caches its value at the end of `block`, without counting that as an assignment. */
  remember(block: Block, value: Value): void {
    if (this.latestBlock && this.latestBlock !== block)
      (this.earlier ??= new Map()).set(this.latestBlock, this.latestValue!);
    this.latestBlock = block;
    this.latestValue = value;
  }

  define(block: Block, value: Value): void {
    this.remember(block, value);
    const later = this.writesUpTo(block.order);
    if (this.writes[later - 1] !== block.order) this.writes.splice(later, 0, block.order);
  }

  /** Whether a block after `first` and before `last` assigns it. */
  isWrittenBetween(first: number, last: number): boolean {
    return (this.writes[this.writesUpTo(first)] ?? Infinity) < last;
  }

  private writesUpTo(order: number): number {
    const { writes } = this;
    let count = (writes.at(-1) ?? 0) <= order ? writes.length : 0;
    for (let end = writes.length; count < end;) {
      const middle = (count + end) >>> 1;
      if (writes[middle]! <= order) count = middle + 1;
      else end = middle;
    }
    return count;
  }
}

interface ValueSource {
  create(op: "phi", type: Type, args: Value[]): Value;
  undefinedValue(type: Type): Value;
}

interface PendingPhi {
  readonly variable: Variable;
  readonly phi: Value;
}

/**
 * SSA construction after Braun et al., "Simple and Efficient Construction of Static Single Assignment Form" (2013),
 * with a work list in place of its recursion.
 */
export class Variables {
  /** The phis of each loop header whose back edges are still to come. */
  private readonly unsealed: Map<Block, PendingPhi[]> = new Map();
  private readonly pending: PendingPhi[] = [];

  constructor(private readonly source: ValueSource) {}

  read(variable: Variable, block: Block): Value {
    const value = this.lookUp(variable, block);
    if (this.pending.length > 0) this.completePhis();
    return resolve(value);
  }

  open(header: Block): void {
    this.unsealed.set(header, []);
  }

  seal(header: Block): void {
    for (const entry of this.unsealed.get(header) ?? []) this.pending.push(entry);
    this.unsealed.delete(header);
    this.completePhis();
  }

  /** Replaces each trivial phi: one whose operands are only itself and one other value. */
  removeRedundantPhis(phis: readonly Value[]): void {
    const users = new Map<Value, Value[]>();
    const work = phis.toReversed();
    for (let phi = work.pop(); phi; phi = work.pop()) {
      if (phi.replacement) continue;
      phi.replacement = this.onlyValue(phi);
      if (phi.replacement) {
        for (const user of users.get(phi) ?? []) work.push(user);
        continue;
      }
      for (const argument of phi.args) {
        const used = resolve(argument);
        if (used.op !== "phi" || used === phi) continue;
        const known = users.get(used);
        if (!known) users.set(used, [phi]);
        else if (known.at(-1) !== phi) known.push(phi);
      }
    }
  }

  private lookUp(variable: Variable, start: Block): Value {
    let block = start;
    let value = variable.valueIn(block);
    while (!value) {
      const { dominator } = block;
      const incomplete = block.isLoopHeader ? this.unsealed.get(block) : undefined;
      if (!dominator || (variable.transient && !variable.isWrittenBetween(-1, block.order + 1))) {
        value = variable.initial ?? this.source.undefinedValue(variable.type);
      } else if (
        !incomplete &&
        (block.predecessors.length === 1 ||
          !variable.isWrittenBetween(dominator.order, block.isLoopHeader ? Infinity : block.order))
      ) {
        // Nothing between the dominator and here assigns it.
        block = dominator;
        value = variable.valueIn(block);
      } else {
        value = this.source.create("phi", variable.type, []);
        value.block = block;
        block.phis.push(value);
        variable.remember(block, value);
        (incomplete ?? this.pending).push({ variable, phi: value });
      }
    }
    if (block !== start) variable.remember(start, value);
    return value;
  }

  private completePhis(): void {
    const completed: Value[] = [];
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      const { variable, phi } = next;
      for (const predecessor of phi.block!.predecessors) phi.args.push(this.lookUp(variable, predecessor));
      completed.push(phi);
    }
    if (completed.length === 1) completed[0]!.replacement = this.onlyValue(completed[0]!);
    else this.removeRedundantPhis(completed.reverse());
  }

  private onlyValue(phi: Value): Value | undefined {
    let only: Value | undefined;
    let sawUndefined = false;
    for (const argument of phi.args) {
      const value = resolve(argument);
      if (value === phi || value === only) continue;
      if (value.op === "undefined") sawUndefined = true;
      else if (only) return undefined;
      else only = value;
    }
    if (!only) return this.source.undefinedValue(phi.type);
    // A phi of `only` and undefined values may be replaced only if `only` dominates it.
    const available =
      !sawUndefined || !only.block || (only.block !== phi.block && dominates(only.block, phi.block!));
    return available ? only : undefined;
  }
}
