import type { ValueType } from "../base/value-types.ts";

export type { ValueType };

export interface FunctionType {
  readonly params: readonly ValueType[];
  readonly results: readonly ValueType[];
}

export interface Limits {
  readonly min: number;
  readonly max?: number;
}

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** One decoded instruction. Immediates that it does not have are zero or absent. */
export interface WasmInstruction {
  /** Today's text-format mnemonic, such as `i32.trunc_sat_f32_s`. A typed `select` is `select`. */
  readonly name: string;
  /** Byte offset in the module. */
  readonly offset: number;
  /** The first index in the binary format (local, global, function, label, type, table, segment), or an access's offset. */
  readonly index: number;
  /** The second index in the binary format (the table of `call_indirect`, …), or a lane. */
  readonly secondIndex: number;
  /** Of an access, in bytes. It is only a hint: the address may be anything. */
  readonly alignment: number;
  /** Of `block`, `loop` and `if`. For `ref.null` and a typed `select`, it has the result's type. */
  readonly blockType?: FunctionType;
  /** Of `br_table`, with the default last. */
  readonly labels?: readonly number[];
  /** A constant's bits, unsigned, floats too; the 16 lanes of `i8x16.shuffle`, little-endian. */
  readonly bits?: bigint;
  /** Takes the place of an `i32.const`'s value, or of an access's offset. */
  readonly shared?: SharedAddress;
}

/** An address relative to one of the module's variables in workgroup memory. */
export interface SharedAddress {
  readonly variable: number;
  readonly addend: number;
}

/** The variables that a module declares in workgroup memory. */
export interface SharedVariables {
  /** Of each, in bytes. Zero stands for the size that the step gives. */
  readonly sizes: readonly number[];
  /** Those that are buffers instead, each with the name under which a step binds it. */
  readonly bufferNames: ReadonlyMap<number, string>;
  /** The words of the initial memory that point to one. */
  readonly pointers: readonly { readonly address: number; readonly target: SharedAddress }[];
}

/** The value of a constant expression. */
export type Initializer =
  | { readonly kind: "bits"; readonly bits: bigint }
  | { readonly kind: "global"; readonly index: number }
  | { readonly kind: "function"; readonly index: number }
  | { readonly kind: "null" };

export interface ImportName {
  readonly module: string;
  readonly name: string;
  readonly offset: number;
}

export interface FunctionBody extends ByteRange {
  /** The locals after the parameters. */
  readonly locals: readonly ValueType[];
  /** With the final `end`. */
  readonly instructions: readonly WasmInstruction[];
}

export interface WasmFunction {
  readonly type: FunctionType;
  /** From the name section, else its export or import, else `func N`. */
  readonly name: string;
  /** From the name section, by local index. */
  readonly localNames: ReadonlyMap<number, string>;
  readonly imported?: ImportName;
  readonly body?: FunctionBody;
}

export interface WasmGlobal {
  /** From the name section. */
  readonly name?: string;
  readonly type: ValueType;
  readonly mutable: boolean;
  readonly imported?: ImportName;
  readonly initial?: Initializer;
}

export interface WasmTable extends Limits {
  readonly element: "funcref" | "externref";
  readonly imported?: ImportName;
}

export interface WasmMemory extends Limits {
  readonly shared: boolean;
  readonly imported?: ImportName;
}

export interface WasmExport {
  readonly name: string;
  readonly kind: "function" | "table" | "memory" | "global";
  readonly index: number;
}

export interface ElementSegment {
  readonly mode: "active" | "passive" | "declared";
  readonly table: number;
  /** Where an active segment goes. */
  readonly destination?: Initializer;
  readonly element: "funcref" | "externref";
  readonly items: readonly Initializer[];
  readonly offset: number;
}

export interface DataSegment {
  /** Where an active segment goes; a passive one has none. */
  readonly destination?: Initializer;
  readonly bytes: Uint8Array;
  readonly offset: number;
  /** From the name section, such as `.rodata`. */
  readonly name?: string;
}

/** The range is the section's payload; for a custom section, what follows its name. */
export interface Section extends ByteRange {
  readonly id: number;
  readonly customName?: string;
}

/** A module that has been decoded and validated. Each index space lists its imports first. */
export interface WasmModule {
  readonly bytes: Uint8Array;
  readonly sections: readonly Section[];
  readonly types: readonly FunctionType[];
  readonly functions: readonly WasmFunction[];
  readonly globals: readonly WasmGlobal[];
  readonly tables: readonly WasmTable[];
  readonly memory?: WasmMemory;
  readonly exports: readonly WasmExport[];
  readonly start?: number;
  readonly elements: readonly ElementSegment[];
  readonly data: readonly DataSegment[];
  readonly shared?: SharedVariables;
}
