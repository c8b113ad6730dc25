import { CompileError } from "../../../compiler/base/errors.ts";
import type { BuiltinName, KernelImport } from "../../../compiler/kernel/imports.ts";
import type {
  FunctionType,
  Initializer,
  SharedAddress,
  ValueType,
  WasmModule,
} from "../../../compiler/wasm/module.ts";
import { BUILTINS, CONTROL, ENGINE_TRAPS, type Layout } from "../model/layout.ts";
import type { CpuMode } from "../model/types.ts";
import { Assembler } from "./assembler.ts";
import type { CallGraph } from "./call-graph.ts";
import type { Counters } from "./counters.ts";
import type { Suspension } from "./resumable.ts";

/** References become numbers: 0 for null, else one more than the function's index. */
export type PlainType = Exclude<ValueType, "funcref" | "externref">;

export function plainType(type: ValueType): PlainType {
  return type === "funcref" || type === "externref" ? "i32" : type;
}

const integers = (params: number, results: number = 0): FunctionType => ({
  params: Array<ValueType>(params).fill("i32"),
  results: Array<ValueType>(results).fill("i32"),
});

/** The functions that instrumented code imports. One that replaces an instruction takes its immediates after its operands. */
export const RUNTIME_FUNCTIONS = {
  outOfBounds: integers(3),
  markDirty: integers(1),
  reset: integers(0),
  observe: integers(3),
  observeOwn: integers(3),
  recordAccess: integers(3),
  probe: integers(3, 1),
  stored: integers(2),
  findCallee: integers(3, 1),
  /** Takes four operands, and the index of the import. */
  callSystem: integers(5, 1),
  maths: { params: ["f32", "f32", "f32", "i32"], results: ["f32"] },
  fromHalf: { params: ["i32"], results: ["f64"] },
  toHalf: { params: ["f64"], results: ["i32"] },
  fromBfloat: { params: ["i32"], results: ["f64"] },
  toBfloat: { params: ["f64"], results: ["i32"] },
  "memory.size": integers(1, 1),
  "memory.grow": integers(2, 1),
  "memory.fill": integers(4),
  "memory.copy": integers(5),
  "memory.init": integers(5),
  "data.drop": integers(1),
  "table.get": integers(2, 1),
  "table.set": integers(3),
  "table.size": integers(1, 1),
  "table.grow": integers(3, 1),
  "table.fill": integers(4),
  "table.copy": integers(5),
  "table.init": integers(5),
  "elem.drop": integers(1),
} as const satisfies Record<string, FunctionType>;

export type RuntimeFunction = keyof typeof RUNTIME_FUNCTIONS;
export const RUNTIME_NAMES = Object.keys(RUNTIME_FUNCTIONS) as RuntimeFunction[];

/** Code that a debugger adds to a module. It leaves the operand stack as it finds it. */
export interface Probes {
  /** The code to put before each instruction of a function, by its index in the body. */
  planBody(writer: FunctionWriter, index: number): ReadonlyMap<number, string>;
  /** Runs before each set-up function and before the entry, when the globals have their values. */
  beforePhase(writer: FunctionWriter): string;
}

/** What all the functions of one instrumented module share. */
export interface ModuleContext {
  readonly module: WasmModule;
  readonly mode: CpuMode;
  readonly layout: Layout;
  readonly graph: CallGraph;
  /** The meanings of the imported functions that can be reached, by index. */
  readonly imports: ReadonlyMap<number, KernelImport>;
  /** Whether accesses to own memory go to the sharing check. */
  readonly watchesOwnMemory: boolean;
  /** Only in the `count` and `profile` modes. */
  readonly counters?: Counters;
  readonly probes?: Probes;
  /** Every call that can wait. Its number is its index plus one. */
  readonly suspensions: Suspension[];
  /** Equal types have one index. */
  typeIndex(type: FunctionType): number;
}

/** The code and the locals of one function of the instrumented module. */
export class FunctionWriter {
  body = new Assembler();
  /** With the parameters. */
  readonly locals: PlainType[];
  private readonly temporaries = new Map<string, number>();

  constructor(
    readonly context: ModuleContext,
    readonly type: FunctionType,
    locals: readonly ValueType[] = [],
  ) {
    this.locals = [...type.params, ...locals].map(plainType);
  }

  emit(text: string): void {
    this.body.code(text);
  }

  newLocal(type: ValueType): number {
    return this.locals.push(plainType(type)) - 1;
  }

  /** A local that holds its value only within the code for one instruction. */
  temporary(purpose: string, type: ValueType = "i32"): number {
    const key = `${purpose} ${type}`;
    if (!this.temporaries.has(key)) this.temporaries.set(key, this.newLocal(type));
    return this.temporaries.get(key)!;
  }

  /** Code that returns zeros, for a caller that ignores the results. */
  returnAnything(): string {
    return `${this.type.results.map((type) => constant(type, 0n)).join(" ")} return`;
  }
}

export const callRuntime = (name: RuntimeFunction): string => `call ${RUNTIME_NAMES.indexOf(name)}`;
export const functionIndex = (original: number): number => RUNTIME_NAMES.length + original;

export const loadControl = (address: number, type: PlainType = "i32"): string =>
  `i32.const 0 ${type}.load ${address}`;
export const storeControl = (address: number, value: string, type: PlainType = "i32"): string =>
  `i32.const 0 ${value} ${type}.store ${address}`;

export const loadBuiltin = ({ name, axis }: { name: BuiltinName; axis: number }): string =>
  loadControl(BUILTINS[name] + 4 * axis);

export const sharedAddress = ({ layout }: ModuleContext, { variable, addend }: SharedAddress): string =>
  `i32.const ${layout.variables[variable]!.address + addend}`;

export const MARK_CHANGED = storeControl(CONTROL.changed, "i32.const 1");
export const markSite = (offset: number): string => storeControl(CONTROL.site, `i32.const ${offset}`);
export const trapCode = (kind: (typeof ENGINE_TRAPS)[number]): string =>
  `i32.const ${ENGINE_TRAPS.indexOf(kind)}`;
export const trap = (kind: (typeof ENGINE_TRAPS)[number]): string =>
  `${storeControl(CONTROL.trapKind, trapCode(kind))} unreachable`;

/** Code that tells the sharing check of an access to own memory, whose address the code `address` pushes. */
export function observeOwn(site: string, address: string, length: number, access: number): string {
  return `${loadControl(CONTROL.watchOwnMemory)}
    if ${site} ${address} i32.const ${length} i32.const ${access} ${callRuntime("observeOwn")} end`;
}

export function constant(type: ValueType, bits: bigint): string {
  if (type === "f32") return `i32.const ${bits} f32.reinterpret_i32`;
  if (type === "f64") return `i64.const ${bits} f64.reinterpret_i64`;
  if (type === "v128") return `i64.const ${bits} i64x2.splat i64.const ${bits >> 64n} i64x2.replace_lane 1`;
  return `${plainType(type)}.const ${bits}`;
}

export function bitsOf(initializer: Initializer): bigint {
  if (initializer.kind === "global")
    throw new CompileError("a segment that depends on an imported global is not supported");
  if (initializer.kind === "bits") return initializer.bits;
  return initializer.kind === "null" ? 0n : BigInt(initializer.index + 1);
}
