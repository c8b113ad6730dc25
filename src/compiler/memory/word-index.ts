import type { Alignment } from "../analysis/alignment.ts";
import type { Builder } from "../ir/builder.ts";
import { constantOf, type Block, type Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";

const DEEPEST_TERM = 8;

/**
 * Turns byte addresses into array indices by dividing their terms, so that `base + 4 * i` becomes `i`,
 * and a pointer that a loop advances becomes a counter. Addresses are values of the source function.
 */
export class Indexer {
  /** For each phi that is part of an address, a parallel phi of its quotient by each element size in use. */
  private readonly phis: Map<Value, Map<number, { readonly variable: Variable; current?: Value }>> =
    new Map();

  private readonly sizes: Map<Value, number> = new Map();

  constructor(
    private readonly builder: Builder,
    private readonly alignment: Alignment,
    private readonly mapped: (value: Value) => Value,
  ) {}

  /**
   * Registers an address. Call it for all of them before the rewrite starts, so that edges can set their phis'
   * quotients.
   */
  expect(address: Value, size: number): void {
    if (!this.divides(address, size)) return;
    this.sizes.set(address, size);
    const work: [Value, number][] = [[address, 0]];
    for (const [value, depth] of work) {
      if (value.op !== "phi") {
        for (const term of this.termsOf(value, size, depth)) work.push([term, depth + 1]);
      } else if (!this.phis.get(value)?.has(size)) {
        const quotients = this.phis.get(value) ?? new Map<number, { variable: Variable }>();
        this.phis.set(value, quotients.set(size, { variable: new Variable("i32") }));
        for (const argument of value.args) work.push([argument, 0]);
      }
    }
  }

  /** The size of the elements that `address` counts in, where it is aligned. */
  elementSizeAt(address: Value): number | undefined {
    return this.sizes.get(address) ?? (this.divides(address, 4) ? 4 : undefined);
  }

  followEdge(from: Block, to: Block): void {
    for (const phi of to.phis) {
      for (const [size, { variable }] of this.phis.get(phi) ?? []) {
        this.builder.set(variable, this.quotient(phi.args[to.predecessors.indexOf(from)]!, size, 0));
      }
    }
  }

  enterPhi(phi: Value): void {
    for (const quotient of this.phis.get(phi)?.values() ?? [])
      quotient.current = this.builder.get(quotient.variable);
  }

  /**
   * `address / size`, rounded down. It is built so that a later subtraction of `origin` folds away, and must not be
   * less than `origin`.
   */
  indexOf(address: Value, size: number, origin: number = 0): Value {
    const { builder } = this;
    if (!this.divides(address, size)) return builder.op("div_u", this.mapped(address), size);
    // The address wraps at 32 bits but the sum of its terms' quotients does not, so mask it. A later pass removes
    // the mask where it is redundant.
    const relative = builder.op("sub", this.quotient(address, size, 0), origin);
    return builder.op("add", builder.op("and", relative, 2 ** 32 / size - 1), origin);
  }

  private divides(value: Value, size: number): boolean {
    return size > 1 && this.alignment.remainder(value, size) === 0;
  }

  /** The operands whose quotients make up that of `value`; none where it has to be divided itself. */
  private termsOf({ op, args }: Value, size: number, depth: number): readonly Value[] {
    const terms = op === "select" ? args.slice(1) : op === "add" || op === "sub" ? args : [];
    return depth < DEEPEST_TERM && terms.every((term) => this.divides(term, size)) ? terms : [];
  }

  private quotient(value: Value, size: number, depth: number): Value {
    const { builder } = this;
    const { op, args } = value;
    if (op === "undefined") return this.mapped(value);
    if (op === "constant") return builder.i32((value.immediate | 0) / size);
    const carried = this.phis.get(value)?.get(size)?.current;
    if (carried) return carried;

    const [first, second] = this.termsOf(value, size, depth).map((term) =>
      this.quotient(term, size, depth + 1),
    );
    if (first && second)
      return op === "select"
        ? builder.select(this.mapped(args[0]!), first, second)
        : builder.op(op === "add" ? "add" : "sub", first, second);
    const constant = op === "mul" || op === "shl" ? constantOf(args[1]!) : undefined;
    const factor = constant === undefined ? 1 : op === "mul" ? constant | 0 : 2 ** (constant & 31);
    return factor % size === 0
      ? builder.op("mul", this.mapped(args[0]!), factor / size)
      : builder.op("div_u", this.mapped(value), size);
  }
}
