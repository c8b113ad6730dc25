import type { TrapKind } from "../base/compiled-kernel.ts";
import { CompileError } from "../base/errors.ts";
import { Builder } from "../ir/builder.ts";
import type { Type } from "../ir/operations.ts";
import type { Origin } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { Variable } from "../ir/variables.ts";
import { constantOfBits } from "../ir/words.ts";
import { AddressSpace, referenceTo } from "../kernel/address-space.ts";
import { Grid } from "../kernel/grid.ts";
import { classifyImport, missingGlobal } from "../kernel/imports.ts";
import { Notes, positionOf } from "../kernel/notes.ts";
import type { Request } from "../kernel/request.ts";
import { chooseCarriers } from "../numeric/scalar/carriers.ts";
import type { FloatCarriers } from "../numeric/scalar/context.ts";
import type { SharedAddress, ValueType } from "../wasm/module.ts";
import { CallGraph } from "./call-graph.ts";
import { MEMORY_SIZE_CELL, numberedCell, variableCell, type Cell } from "./cells.ts";

/** Up to this size, the table of pages has only two levels. */
const MODEST_MEMORY = 4 * 2 ** 20;

/** Leaves calls out of a translation that is only to be analysed. Their results are unknown. */
export interface CallFilter {
  skips(callee: number, args: readonly Value[], inlinedInstructions: number): boolean;
}

/** One invocation's instance of the module, as the translation sees it. */
export class Instance {
  builder: Builder = new Builder();
  readonly notes: Notes = new Notes();
  readonly grid: Grid;
  readonly carriers: FloatCarriers;
  readonly space: AddressSpace;
  /** The most bytes that the memory can grow to, given the code translated so far. */
  largestMemory: number;
  readonly recursionDepth: Variable;
  /** For the limits on growth by inlining. */
  inlinedInstructions: number = 0;
  callDepth: number = 0;
  /** How many dispatchers the current instruction is in. */
  dispatcherDepth: number = 0;
  filter: CallFilter | undefined = undefined;
  private readonly variableCells: Map<string, Cell> = new Map();
  private readonly numberedCells: Map<string, { first: number; type: Type; initial: () => Value }> =
    new Map();

  constructor(
    readonly request: Request,
    readonly calls: CallGraph,
    /** Each function is translated by itself, for the interpreter. */
    readonly isSeparate: boolean = false,
  ) {
    const { module } = request;
    this.grid = new Grid(request.workgroup, request.threads);
    this.carriers = chooseCarriers(request.target, request.floats);
    this.space = new AddressSpace(module, (name) => calls.targets.uses(name));
    this.largestMemory = this.space.initialMemoryBytes;
    this.recursionDepth = new Variable("i32", this.builder.i32(0));
    // A variable's first value must be built in the entry block.
    if (!isSeparate) module.globals.forEach((_, index) => this.global(index));
  }

  /** Starts the IR of another function. */
  beginFunction(): Builder {
    this.inlinedInstructions = 0;
    return (this.builder = new Builder());
  }

  get memoryBytes(): Cell {
    if (this.isSeparate) return numberedCell(this.builder, "i32", MEMORY_SIZE_CELL);
    return this.counter("memory", this.space.initialMemoryBytes);
  }

  /** A hosted shader bets that the memory grows no further than this, which keeps its table of pages shallow. */
  get expectedMemoryBytes(): number {
    const { threads, guidance } = this.request;
    const { memory, initialMemoryBytes } = this.space;
    if (!threads || guidance.bets === "none") return memory.end;
    return Math.min(
      memory.end,
      Math.max(MODEST_MEMORY, 2 * (guidance.profile?.memoryBytes ?? initialMemoryBytes)),
    );
  }

  tableSize(index: number): Cell {
    return this.counter(`table ${index}`, this.request.module.tables[index]!.min);
  }

  /** A segment's length, which a drop sets to zero. */
  dataLength(index: number): Cell {
    const { destination, bytes } = this.request.module.data[index]!;
    return this.counter(`data ${index}`, destination ? 0 : bytes.length);
  }

  elementLength(index: number): Cell {
    const { mode, items } = this.request.module.elements[index]!;
    return this.counter(`elements ${index}`, mode === "passive" ? items.length : 0);
  }

  global(index: number): Cell {
    const { type, mutable } = this.request.module.globals[index]!;
    const initial = (): Value => this.initialValue(index);
    if (this.isSeparate && !mutable) return variableCell(this.builder, initial());
    return this.cell(`global ${index}`, this.typeOf(type), initial);
  }

  /** The global, for an instruction that uses it. */
  useGlobal(index: number, origin: Origin): Cell {
    const importName = missingGlobal(this.request.module, index);
    const cell = this.global(index);
    if (importName === undefined) return cell;
    const trap = (): void => this.trapOnMissing(importName, origin);
    return { get: () => (trap(), cell.get()), set: trap };
  }

  addressOf({ variable, addend }: SharedAddress): Value {
    const { builder, request } = this;
    return builder.op("add", builder.emit("base", "i32", [], 0, request.sharedVariables[variable]!), addend);
  }

  /** 1 while the invocation has printed part of a line. */
  get isInLine(): Cell {
    return this.counter("in line", 0);
  }

  /** Sets each numbered cell that has been used to its first value. */
  initializeCells(): void {
    for (const { first, type, initial } of this.numberedCells.values())
      numberedCell(this.builder, type, first).set(initial());
  }

  typeOf(type: ValueType): Type {
    if (type === "f32" || type === "f64") return this.carriers[type];
    return type === "v128" ? "i32x4" : type === "i64" ? "i64" : "i32";
  }

  variableOf(type: ValueType): Variable {
    return new Variable(this.typeOf(type));
  }

  constant(type: ValueType, bits: bigint): Value {
    return constantOfBits(this.builder, this.typeOf(type), bits);
  }

  trapIf(failed: Value, kind: TrapKind, origin: Origin): void {
    if (this.request.checks) this.builder.check(failed, { kind, origin });
  }

  trap(kind: TrapKind, origin: Origin): void {
    this.builder.check(this.builder.bool(true), { kind, origin });
  }

  trapOnMissing(importName: string, origin: Origin): void {
    this.builder.check(this.builder.bool(true), { kind: "missing-import", origin, importName });
  }

  /** Speculates that `condition` is false. If it is ever true, the host runs the kernel again with another shader. */
  betAgainst(condition: Value, origin: Origin): void {
    this.builder.check(condition, { kind: "bet-lost", origin });
  }

  private counter(name: string, initial: number): Cell {
    return this.cell(name, "i32", () => this.builder.i32(initial));
  }

  private cell(name: string, type: Type, initial: () => Value): Cell {
    const { builder, variableCells, numberedCells } = this;
    if (!this.isSeparate)
      return variableCells.get(name) ?? variableCells.set(name, variableCell(builder, initial())).get(name)!;
    const first = MEMORY_SIZE_CELL + 1 + 4 * numberedCells.size;
    if (!numberedCells.has(name)) numberedCells.set(name, { first, type, initial });
    return numberedCell(builder, type, numberedCells.get(name)!.first);
  }

  private initialValue(index: number): Value {
    const { imported, type, initial } = this.request.module.globals[index]!;
    const meaning = imported && classifyImport(imported, type);
    if (meaning?.kind === "builtin") return this.grid.builtin(this.builder, meaning.name, meaning.axis);
    if (initial?.kind === "global") return this.initialValue(initial.index);
    if (initial?.kind === "function") return this.builder.i32(referenceTo(initial.index));
    return this.constant(type, initial?.kind === "bits" ? initial.bits : 0n);
  }
}

export function refuse(message: string, origin: Origin, help?: string): CompileError {
  return new CompileError(message, positionOf(origin), help);
}
