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
import { classifyImport } from "../kernel/imports.ts";
import { Notes, positionOf } from "../kernel/notes.ts";
import type { Request } from "../kernel/request.ts";
import { chooseCarriers } from "../numeric/scalar/carriers.ts";
import type { FloatCarriers } from "../numeric/scalar/context.ts";
import type { Initializer, ValueType } from "../wasm/module.ts";
import { CallGraph } from "./call-graph.ts";
import { CallTargets } from "./call-targets.ts";

/** One invocation's instance of the module, as the translation sees it. Its mutable state is SSA variables. */
export class Instance {
  readonly builder: Builder = new Builder();
  readonly notes: Notes = new Notes();
  readonly grid: Grid;
  readonly carriers: FloatCarriers;
  readonly targets: CallTargets;
  readonly calls: CallGraph;
  readonly space: AddressSpace;
  readonly memoryBytes: Variable;
  /** The most bytes that the memory can grow to, given the code translated so far. */
  largestMemory: number;
  invitesBets: boolean = false;
  readonly tableSizes: readonly Variable[];
  /** The lengths of the segments, which a drop sets to zero. */
  readonly dataLengths: readonly Variable[];
  readonly elementLengths: readonly Variable[];
  readonly recursionDepth: Variable;
  /** For the limits on growth by inlining. */
  inlinedInstructions: number = 0;
  callDepth: number = 0;
  /** How many dispatchers the current instruction is in. */
  dispatcherDepth: number = 0;
  private readonly globals: (Variable | undefined)[];

  constructor(
    readonly request: Request,
    readonly isHopeful: boolean,
  ) {
    const { module, entry } = request;
    const counter = (initial: number): Variable => new Variable("i32", this.builder.i32(initial));
    this.grid = new Grid(request.workgroup, request.threads);
    this.carriers = chooseCarriers(request.target, request.floats);
    const roots = entry.start === undefined ? [entry.index] : [entry.start, entry.index];
    this.targets = new CallTargets(module);
    this.calls = new CallGraph(module, this.targets, roots, isHopeful);
    this.space = new AddressSpace(module, (name) => this.targets.uses(name));
    this.largestMemory = this.space.initialMemoryBytes;
    this.memoryBytes = counter(this.space.initialMemoryBytes);
    this.tableSizes = module.tables.map(({ min }) => counter(min));
    this.dataLengths = module.data.map(({ destination, bytes }) => counter(destination ? 0 : bytes.length));
    this.elementLengths = module.elements.map(({ mode, items }) =>
      counter(mode === "passive" ? items.length : 0),
    );
    this.recursionDepth = counter(0);
    this.globals = [];
    for (const { type, imported, initial } of module.globals) {
      const meaning = imported?.module === "spv" ? classifyImport(imported, type) : undefined;
      const value =
        meaning?.kind === "builtin"
          ? this.grid.builtin(this.builder, meaning.name, meaning.axis)
          : initial && this.evaluate(type, initial);
      this.globals.push(value && new Variable(value.type, value));
    }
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

  global(index: number): Variable {
    const variable = this.globals[index];
    if (variable) return variable;
    // A foreign import is refused only when it is used.
    const { imported, type, initial } = this.request.module.globals[index]!;
    if (imported) classifyImport(imported, type);
    return this.global(initial?.kind === "global" ? initial.index : index);
  }

  trapIf(failed: Value, kind: TrapKind, origin: Origin): void {
    if (this.request.checks) this.builder.check(failed, { kind, origin });
  }

  trap(kind: TrapKind, origin: Origin): void {
    this.builder.check(this.builder.bool(true), { kind, origin });
  }

  /** In a hopeful translation, speculates that `condition` is false, and guards that with a check. */
  betAgainst(condition: Value, origin: Origin): void {
    this.invitesBets = true;
    if (this.isHopeful) this.builder.check(condition, { kind: "bet-lost", origin });
  }

  private evaluate(type: ValueType, initializer: Initializer): Value | undefined {
    if (initializer.kind === "global") return this.globals[initializer.index]?.initial;
    if (initializer.kind === "function") return this.builder.i32(referenceTo(initializer.index));
    return this.constant(type, initializer.kind === "bits" ? initializer.bits : 0n);
  }
}

export function refuse(message: string, origin: Origin, help?: string): CompileError {
  return new CompileError(message, positionOf(origin), help);
}
