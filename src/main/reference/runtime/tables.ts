import { CompileError } from "../../../compiler/base/errors.ts";
import { KERNEL_LIMITS } from "../../../compiler/base/limits.ts";
import { formatSignature } from "../../../compiler/kernel/imports.ts";
import type { WasmModule } from "../../../compiler/wasm/module.ts";
import { bitsOf } from "../instrument/context.ts";
import { ThrownTrap } from "./traps.ts";

/** An instance's tables, and the segments that it has not dropped. */
export interface TableState {
  readonly tables: number[][];
  readonly elements: (readonly number[])[];
  readonly data: Uint8Array[];
}

/** The running invocation's tables and segments. They are the fresh ones until it changes something. */
export class Tables {
  state: TableState;
  private readonly fresh: TableState;
  private readonly typeSignatures: readonly string[];
  private readonly functionSignatures: readonly string[];

  constructor(private readonly module: WasmModule) {
    this.typeSignatures = module.types.map(formatSignature);
    this.functionSignatures = module.functions.map(({ type }) => formatSignature(type));
    const tables = module.tables.map(({ min }) => new Array<number>(min).fill(0));
    const elements = module.elements.map(({ mode, table, destination, items, offset }) => {
      const references = items.map((item) => Number(bitsOf(item)));
      if (!destination) return mode === "passive" ? references : [];
      const start = Number(bitsOf(destination));
      if (start + items.length > tables[table]!.length)
        throw new CompileError("an element segment lies outside its table", { offset });
      references.forEach((reference, index) => (tables[table]![start + index] = reference));
      return [];
    });
    const data = module.data.map(({ destination, bytes }) => (destination ? new Uint8Array() : bytes));
    this.state = this.fresh = { tables, elements, data };
  }

  reset(): void {
    this.state = this.fresh;
  }

  /** The index of the function that a `call_indirect` reaches. */
  findCallee(index: number, table: number, type: number): number {
    const reference = this.state.tables[table]![index];
    if (reference === undefined) throw new ThrownTrap("undefined-element");
    if (reference === 0) throw new ThrownTrap("uninitialized-element");
    if (this.functionSignatures[reference - 1] !== this.typeSignatures[type])
      throw new ThrownTrap("indirect-call-type-mismatch");
    return reference - 1;
  }

  read(table: number, start: number, count: number): number[] {
    return checked(this.state.tables[table]!, start, count).slice(start, start + count);
  }

  readSegment(segment: number, start: number, count: number): number[] {
    return checked(this.state.elements[segment]!, start, count).slice(start, start + count);
  }

  write(table: number, start: number, count: number, referenceAt: (index: number) => number): void {
    const references = checked(this.ownState().tables[table]!, start, count);
    for (let index = 0; index < count; index++) references[start + index] = referenceAt(index);
  }

  grow(table: number, count: number, reference: number): number {
    const references = this.ownState().tables[table]!;
    const before = references.length;
    if (
      count > 0 &&
      before + count > Math.min(this.module.tables[table]!.max ?? Infinity, KERNEL_LIMITS.grownTableEntries)
    )
      return -1;
    references.length += count;
    references.fill(reference, before);
    return before;
  }

  /** The state, for changing it. */
  ownState(): TableState {
    if (this.state === this.fresh) this.state = copyOf(this.fresh);
    return this.state;
  }

  /** The same state, safe from later changes. */
  preserve(state: TableState): TableState {
    return state === this.fresh ? state : copyOf(state);
  }
}

function copyOf({ tables, elements, data }: TableState): TableState {
  return { tables: tables.map((table) => [...table]), elements: [...elements], data: [...data] };
}

function checked<List extends readonly number[]>(list: List, start: number, count: number): List {
  if (start + count > list.length) throw new ThrownTrap("table-out-of-bounds");
  return list;
}
