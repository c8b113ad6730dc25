import type { DeclaredLocal } from "../../toolchain/base/types.ts";
import {
  evaluateLocation,
  littleEndian,
  type Machine as Registers,
  type Piece,
} from "../../toolchain/debug-info/dwarf/locations.ts";
import type { SourceScope, SourceVariable } from "../../toolchain/debug-info/dwarf/scopes.ts";
import type { Point } from "../code/points.ts";
import type { TracedProgram } from "../code/programs.ts";
import { type Call, covers } from "../code/symbols.ts";
import type { Frame, Trace } from "../replay/trace.ts";
import { arrayOf, type Datum, fromWords, type Missing, type Named, wasmType } from "./datum.ts";
import type { KernelMemory } from "./memory.ts";

/** What reading any call's variables needs. */
export interface Surroundings {
  readonly traced: TracedProgram;
  readonly trace: Trace;
  readonly memory: KernelMemory;
}

type NamedLocal = Named & Pick<DeclaredLocal, "index" | "lines">;

/** The helpers that clang declares for a range `for` and an array of variable length. */
const HIDDEN = /^__(vla_expr|range|begin|end)\d*$/;
/** A debug build declares this beside each of CUDA's `extern __shared__` arrays, which DWARF leaves out. */
const DYNAMIC_SHARED = /^__cuda_shared_(.+)/;

/** The variables of one call, or of one inlined call in it. */
export class FrameReader implements Registers {
  /** The call's own scopes that hold the instruction, outermost first. */
  private readonly scopes: readonly SourceScope[];
  private readonly point: Point | undefined;

  /** `offset` is the next instruction's. `scopeOffset` chooses the scopes, where that is an earlier one's. */
  constructor(
    readonly around: Surroundings,
    readonly frame: Frame,
    readonly call: Call | undefined,
    readonly offset: number,
    private readonly scopeOffset: number = offset,
  ) {
    const { symbols, points } = around.traced;
    const all = symbols.scopesAt(frame.function, scopeOffset);
    const first = call ? all.indexOf(call.scope) : 0;
    const end = all.findIndex(({ callee }, index) => callee && index > first);
    this.scopes = first < 0 ? [] : all.slice(first, end < 0 ? undefined : end);
    this.point = points.all[frame.point];
  }

  get isDescribed(): boolean {
    return this.scopes.length > 0;
  }

  /** In the order of their declarations. One that is hidden by an inner one is left out. */
  variables(): Named[] {
    if (!this.isDescribed) return this.visibleLocals();
    const names = new Set(this.scopes.flatMap(({ variables }) => variables.map(({ name }) => name)));
    return [...names].flatMap((name) => (HIDDEN.test(name) ? [] : this.declared(name)!));
  }

  find(name: string): Datum | undefined {
    if (this.isDescribed) return (this.declared(name) ?? this.declared(`__cuda_shared_${name}`))?.datum;
    return this.visibleLocals().find((local) => local.name === name || local.name === `$${name}`)?.datum;
  }

  /** Every variable of the call, whatever its scope. Those that are in scope come first. */
  allVariables(): Named[] {
    const within = (scope: SourceScope): Named[] => [
      ...scope.variables.flatMap((each) => (HIDDEN.test(each.name) ? [] : this.variable(each, scope))),
      ...scope.inner.flatMap((inner) => (inner.callee ? [] : within(inner))),
    ];
    return this.isDescribed ? [...this.variables(), ...within(this.scopes[0]!)] : [];
  }

  /** Every local of a function that DWARF does not describe, hidden or not. */
  locals(): NamedLocal[] {
    const { symbols } = this.around.traced;
    const { function: own, locals, setAt } = this.frame;
    if (!symbols.own.has(own)) return [];
    const { name: callee, type, body, localNames } = symbols.module.functions[own]!;
    if (!symbols.code.locals) {
      return [...type.params, ...body!.locals].map((each, index) => ({
        name: `$${localNames.get(index) ?? index}`,
        index,
        datum: fromWords(wasmType(each), locals, 4 * index),
      }));
    }
    return (symbols.code.locals.get(callee) ?? []).map(({ type: declared, ...local }) => ({
      ...local,
      datum: setAt[local.index]
        ? fromWords(declared, locals, 4 * local.index)
        : { type: declared, read: () => "not yet set" },
    }));
  }

  /** Of the locals that share a name, one in scope stands for the rest, and among those the one that was set last. */
  private visibleLocals(): Named[] {
    const { setAt } = this.frame;
    const line = this.around.traced.symbols.placeOf(this.scopeOffset)?.line ?? 0;
    const isInScope = ({ lines }: NamedLocal): boolean => !lines || (lines[0] <= line && line <= lines[1]);
    const byName = new Map<string, NamedLocal>();
    for (const local of this.locals()) {
      const other = byName.get(local.name) ?? local;
      const order =
        Number(isInScope(local)) - Number(isInScope(other)) ||
        (setAt[local.index] ?? 0) - (setAt[other.index] ?? 0);
      if (order >= 0) byName.set(local.name, local);
    }
    return [...byName.values()];
  }

  /** Top first. It is known only at a point. */
  operands(): Named[] {
    const types = this.point?.offset === this.offset ? (this.point.stack ?? []) : [];
    const named = types.map((type, place) => ({
      name: `[${types.length - 1 - place}]`,
      datum: fromWords(wasmType(type), this.frame.operands, 4 * place),
    }));
    return named.reverse();
  }

  variable(variable: SourceVariable, scope?: SourceScope): Named {
    const { name, type, locations } = variable;
    const { memory } = this.around;
    const dynamic = DYNAMIC_SHARED.exec(name)?.[1];
    if (dynamic && type.kind === "pointer" && type.target?.bytes) {
      const { symbols, program } = this.around.traced;
      const region = program.layout.variables[symbols.module.shared?.sizes.indexOf(0) ?? -1];
      const whole = arrayOf(type.target, Math.floor((region?.byteLength ?? 0) / type.target.bytes));
      return {
        name: dynamic,
        datum: region ? memory.at(region.address, whole) : { type: whole, read: () => "optimised out" },
      };
    }
    const location = locations.find((each) => covers(each, this.offset)) ?? this.lasting(locations);
    const pieces = location ? evaluateLocation(location.operations, this) : [];
    const isStatic = location?.operations.some((each) => each.name === "address");
    const since = scope && !isStatic ? this.lifeBegan(variable, scope) : undefined;
    const readPiece = (
      { address, value }: Piece,
      offset: number,
      length: number,
    ): ReturnType<Datum["read"]> => {
      if (value !== undefined)
        return Uint8Array.from({ length }, (_, byte) =>
          Number(BigInt.asUintN(8, value >> BigInt(8 * (offset + byte)))),
        );
      if (address === undefined) return "optimised out";
      const doubt =
        since === undefined ? undefined : this.doubtOf(address + offset, length, since, variable.isParameter);
      return doubt ?? memory.at(address, type).read(offset, length);
    };
    const read: Datum["read"] = (offset, length) => {
      for (const piece of pieces) {
        const { bytes = Infinity } = piece;
        if (offset < bytes)
          return offset + length <= bytes ? readPiece(piece, offset, length) : "optimised out";
        offset -= bytes;
      }
      return "optimised out";
    };
    return { name, datum: { type, address: pieces.length === 1 ? pieces[0]!.address : undefined, read } };
  }

  frameBase(): bigint | undefined {
    const { frameBase = [] } = this.around.traced.symbols.functionAt(this.frame.function) ?? {};
    const location = frameBase.find((each) => covers(each, this.offset));
    if (!location || location.operations.some(({ name }) => name === "frame")) return undefined;
    const [{ value, address } = {}] = evaluateLocation(location.operations, this);
    return value ?? (address === undefined ? undefined : BigInt(address));
  }

  local(index: number): bigint | undefined {
    return this.frame.setAt[index] ? bitsAt(this.frame.locals, index) : undefined;
  }

  /** A caller's variables may hang from a global that has changed since. */
  global(index: number): bigint | undefined {
    const { frames, globals } = this.around.trace.state;
    return frames.at(-1) === this.frame && globals[4 * index] !== undefined
      ? bitsAt(globals, index)
      : undefined;
  }

  load(address: number, length: number): bigint | undefined {
    const bytes = this.around.memory.at(address, wasmType("i64")).read(0, length);
    const isKnown = typeof bytes !== "string" && !this.doubtOf(address, length, this.frame.entered, true);
    return isKnown ? littleEndian(bytes) : undefined;
  }

  relocate(address: number): number {
    return this.around.memory.relocate(address);
  }

  /**
   * Without optimisation, LLVM ends the location of what lies behind a pointer parameter with its first basic block.
   * The memory is still the variable's, for as long as the local is unchanged.
   */
  private lasting(locations: SourceVariable["locations"]): SourceVariable["locations"][number] | undefined {
    const [location, other] = locations;
    const [operation, more] = location?.operations ?? [];
    if (!this.around.traced.symbols.code.isUnoptimised || other || more || operation?.name !== "local")
      return undefined;
    const { params } = this.around.traced.symbols.module.functions[this.frame.function]!.type;
    const index = Number(operation.operand);
    return index < params.length && this.frame.setAt[index]! <= this.frame.entered + params.length
      ? location
      : undefined;
  }

  /** In C a block's variables are in its scope from its start, but hide outer ones only from their declarations. */
  private declared(name: string): Named | undefined {
    const line =
      this.call === this.point?.call
        ? (this.around.traced.symbols.placeOf(this.scopeOffset)?.line ?? Infinity)
        : Infinity;
    const found = this.scopes.flatMap((scope) =>
      scope.variables.flatMap((variable) => (variable.name === name ? { variable, scope } : [])),
    );
    const best = found.findLast(({ variable }) => variable.line <= line) ?? found.at(-1);
    return best && this.variable(best.variable, best.scope);
  }

  /** A variable that is declared in a loop begins anew in each iteration. Rust's have no scope until they are set. */
  private lifeBegan({ line, isParameter }: SourceVariable, { ranges }: SourceScope): number {
    const { frame, call } = this;
    if (isParameter || this.around.traced.symbols.code.language === "rust") return frame.entered;
    for (let loop = this.point?.loop; loop; loop = loop.outer) {
      const { start, end, firstLines, depth } = loop;
      const isInLoop = (firstLines.get(call) ?? Infinity) <= line || (call && firstLines.has(call.outer));
      if (isInLoop && ranges.every((range) => range.start >= start && range.end <= end))
        return frame.iterations[depth]!;
    }
    return frame.entered;
  }

  /** Why these bytes are not the variable's value. What is passed by address lies in the caller's frame, and was set before the call. */
  private doubtOf(
    address: number,
    length: number,
    since: number,
    mayBeCallers: boolean,
  ): Missing | undefined {
    const { trace, traced } = this.around;
    const isPassed =
      address >= this.frame.stackTop && (mayBeCallers || traced.symbols.code.language === "rust");
    for (let byte = address; byte < address + length; byte++) {
      const time = trace.writtenAt(byte);
      if (time === undefined) continue;
      if (time <= (isPassed ? 0 : since)) return "not yet set";
      if (time > this.frame.left) return "unreadable";
    }
    return undefined;
  }
}

function bitsAt(words: readonly number[], index: number): bigint {
  let bits = 0n;
  for (let word = 3; word >= 0; word--) bits = (bits << 32n) | BigInt((words[4 * index + word] ?? 0) >>> 0);
  return bits;
}
