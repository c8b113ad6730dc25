import type { Builder } from "../ir/builder.ts";
import { dominates } from "../ir/dominance.ts";
import { findLiveValues } from "../ir/liveness.ts";
import { resolve, type Block, type IrFunction, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { VARYING, type Strides } from "./strides.ts";

/** A bool for each copy: whether it runs the code. */
export type Mask = readonly Value[];

/** Holds what each value of the source has become in each copy. One with a stride is kept for the first copy only. */
export class Copies {
  /** The source's values that something reads. */
  readonly used: Set<Value> = new Set();
  private readonly built: Map<Value, readonly Value[]> = new Map();
  private readonly incoming: Map<Value, readonly Variable[]> = new Map();
  /** For a value that is used after its loop, what it was in each copy's last turn. */
  private readonly last: Map<Value, readonly Variable[]> = new Map();
  /** For values from code that is skipped when no copy runs it, and so does not dominate what follows. */
  private readonly carried: Map<Value, Variable> = new Map();
  private readonly live: Uint8Array;

  constructor(
    private readonly builder: Builder,
    code: IrFunction,
    readonly strides: Strides,
    readonly count: number,
  ) {
    this.live = findLiveValues(code);
    const use = (value: Value, user: Block): void => {
      this.used.add(value);
      if (strides.masking.isOutlived(value, user)) this.last.set(value, this.variables(value, count));
    };
    for (const block of code.blocks) {
      for (const phi of this.phisOf(block)) {
        this.incoming.set(phi, this.variables(phi, this.widthOf(phi)));
        phi.args.forEach((value, index) => use(value, block.predecessors[index]!));
      }
      for (const { args } of this.bodyOf(block)) for (const value of args) use(value, block);
      if (block.condition) use(block.condition, block);
    }
  }

  each<T>(make: (copy: number) => T, count: number = this.count): T[] {
    return Array.from({ length: count }, (_, copy) => make(copy));
  }

  bodyOf({ body }: Block): Value[] {
    return body.filter(({ id }) => this.live[id]);
  }

  /** How many times the value has to be computed. */
  widthOf(value: Value): number {
    return this.strides.of(value) === VARYING ? this.count : 1;
  }

  /** One copy's value, as the code of `user` sees it. */
  get(value: Value, user: Block, copy: number): Value {
    const { builder, strides } = this;
    if (!value.block) return builder.adopt(value);
    if (strides.masking.isOutlived(value, user)) return builder.get(this.last.get(value)![copy]!);
    const stride = strides.of(value);
    const kept = this.available(this.built.get(value)![stride === VARYING ? copy : 0]!);
    return stride === VARYING || stride === 0 ? kept : builder.op("add", kept, stride * copy);
  }

  define(value: Value, built: readonly Value[], mask: Mask): void {
    this.built.set(value, built);
    this.last
      .get(value)
      ?.forEach((variable, copy) => this.assign(variable, this.get(value, value.block!, copy), mask[copy]));
  }

  /** Defines the block's phis, from what its edges have set. */
  enter(block: Block, mask: Mask): void {
    for (const phi of this.phisOf(block)) {
      this.builder.offset = phi.offset;
      const values = this.incoming.get(phi)!.map((variable) => this.builder.get(variable));
      this.define(phi, values, mask);
    }
  }

  /** Sets the phis of `to` for the copies that take this edge, which with no mask is all of them. */
  follow(from: Block, to: Block, mask?: Mask): void {
    for (const phi of this.phisOf(to)) {
      const value = phi.args[to.predecessors.indexOf(from)]!;
      const variables = this.incoming.get(phi)!;
      // A phi with a stride has only one edge that copies can take at a time.
      const takers = variables.length > 1 ? mask : undefined;
      variables.forEach((variable, copy) =>
        this.assign(variable, this.get(value, from, copy), takers?.[copy]),
      );
    }
  }

  /** Forgets what edges have set, so that the next one needs no select. */
  clear(block: Block): void {
    for (const phi of this.phisOf(block))
      for (const variable of this.incoming.get(phi)!)
        this.builder.set(variable, this.builder.undefinedValue(phi.type));
  }

  private phisOf({ phis }: Block): Value[] {
    return phis.filter(({ id }) => this.live[id]);
  }

  private variables({ type }: Value, count: number): Variable[] {
    return this.each(() => new Variable(type), count);
  }

  private assign(variable: Variable, value: Value, where: Value | undefined): void {
    const { builder } = this;
    if (!where) return builder.set(variable, value);
    // SPIR-V 1.3 selects between vectors only by a vector of conditions.
    const condition = value.type.endsWith("x4") ? builder.vector([where, where, where, where]) : where;
    builder.set(variable, builder.select(condition, value, builder.get(variable)));
  }

  private available(built: Value): Value {
    const value = resolve(built);
    if (!value.block || dominates(value.block, this.builder.current)) return value;
    let variable = this.carried.get(value);
    if (!variable) {
      this.carried.set(value, (variable = new Variable(value.type, undefined, true)));
      variable.define(value.block, value);
    }
    return this.builder.get(variable);
  }
}
