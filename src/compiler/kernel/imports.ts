import { CompileError } from "../base/errors.ts";

import type { Axis } from "../base/target.ts";
import type { ScalarType } from "../base/value-types.ts";
import {
  COMBINERS,
  MATH_ARITY,
  type MathName,
  type SubgroupOperation,
  type WarpOperation,
} from "../ir/device-operations.ts";
import type { FunctionType, ImportName, ValueType, WasmModule } from "../wasm/module.ts";
import type { StdioCall } from "./stdio-calls.ts";
import { classifySystemImport, quoteImport, type SystemImport } from "./system-imports.ts";

const GRID_BUILTINS = ["global_id", "local_id", "group_id", "group_size", "group_count", "threads"] as const;
const PLAIN_BUILTINS = ["id", "local_index", "subgroup.size", "subgroup.lane"] as const;
export type BuiltinName = (typeof GRID_BUILTINS)[number] | (typeof PLAIN_BUILTINS)[number];

/** What an import means. */
export type KernelImport =
  /** An i32 global, or `() -> i32`. */
  | { readonly kind: "builtin"; readonly name: BuiltinName; readonly axis: Axis }
  /** `slot` is `"SET:BINDING"`. */
  | { readonly kind: "load" | "store" | "size"; readonly slot: string; readonly type: ValueType }
  | { readonly kind: "barrier"; readonly allowsReturns?: boolean }
  | { readonly kind: "warp"; readonly name: WarpOperation }
  /** `()`: traps as `unreachable` does. */
  | { readonly kind: "trap" }
  /** Takes any numbers, and returns nothing. `types` says how each is shown. */
  | { readonly kind: "print"; readonly types: readonly ScalarType[] }
  /** (address, length): prints that many bytes of UTF-8. */
  | { readonly kind: "print_text" }
  /** Prints one number as text, as Rust's `{}` does. */
  | { readonly kind: "print_decimal"; readonly type: ScalarType }
  /** `()`: the text that follows is from here, if the calls that print it do not show a line of the user's. */
  | { readonly kind: "print_from_here" }
  /** `() -> i32`: 0 in a standalone shader, so that code can skip formatting what nobody would see. */
  | { readonly kind: "can_print" }
  | { readonly kind: "math"; readonly name: MathName }
  | SubgroupOperation
  | SystemImport
  | StdioCall;

/** Some languages cannot import one name with two types, so any name may end in value types. */
const TYPE_SUFFIXES = /(\.(i32|i64|f32|f64|v128))+$/;
/** WebAssembly's integers have no sign, so a `print` of unsigned ones lists all its types in its name. */
const TYPED_PRINT = /^print(\.([iuf]32|[iuf]64|v128))+$/;
const NUMBER_TYPES: readonly ValueType[] = ["i32", "i64", "f32", "f64", "v128"];

interface Meaning {
  readonly meaning: KernelImport;
  /** The signature that the import must have. */
  readonly signature: FunctionType;
}

/** The meaning of an imported function, or of a global when `type` is a value type. Refuses a faulty one from `"spv"`. */
export function classifyImport(
  imported: ImportName & { readonly meaning?: KernelImport },
  type: FunctionType | ValueType,
): KernelImport {
  // The imports that redirect-stdio.ts adds come with their meanings.
  if (imported.meaning) return imported.meaning;
  const refuse = (problem: string, help: string): CompileError =>
    new CompileError(`import ${quoteImport(imported)} ${problem}`, { offset: imported.offset }, help);
  // AssemblyScript reports a failed assertion through this import.
  if (imported.module === "env" && imported.name === "abort" && typeof type !== "string")
    return { kind: "trap" };
  if (imported.module !== "spv") {
    if (typeof type === "string") return { kind: "missing", name: quoteImport(imported) };
    return classifySystemImport(imported, formatSignature(type));
  }
  const actual = typeof type === "string" ? { params: [], results: [type] } : type;
  const found =
    lookUpUnsignedPrint(imported.name) ??
    lookUpDecimal(imported.name) ??
    lookUp(imported.name.replace(TYPE_SUFFIXES, ""), actual);
  if (!found) throw refuse("is not one that Scoria provides", "docs/kernels.md lists the imports");
  if (typeof type === "string" && found.meaning.kind !== "builtin") {
    throw refuse("is a function, not a global", `import it as ${formatSignature(found.signature)}`);
  }
  if (formatSignature(actual) !== formatSignature(found.signature)) {
    throw refuse(
      `has the type ${formatSignature(actual)}`,
      `import it as ${formatSignature(found.signature)}`,
    );
  }
  return found.meaning;
}

/** The meanings of the module's imports. A faulty one is left out, since it is refused only where it is used. */
export function importedMeanings({ functions, globals }: WasmModule): KernelImport[] {
  return [...functions, ...globals].flatMap(({ imported, type }) => {
    try {
      return imported ? classifyImport(imported, type) : [];
    } catch (error) {
      if (error instanceof CompileError) return [];
      throw error;
    }
  });
}

/** The name of the import that a global stands for, if nothing provides it. To use such a global traps. */
export function missingGlobal(module: WasmModule, index: number): string | undefined {
  const { imported, initial } = module.globals[index]!;
  if (initial?.kind === "global") return missingGlobal(module, initial.index);
  return imported && imported.module !== "spv" ? quoteImport(imported) : undefined;
}

/** Each `"SET:BINDING"` that the module imports, in order, and then the name of each variable that is a buffer. */
export function importedSlots(module: WasmModule): string[] {
  const slots = importedMeanings(module).flatMap((meaning) => ("slot" in meaning ? meaning.slot : []));
  const key = (slot: string): string => slot.replace(/\d+/g, (digits) => digits.padStart(9, "0"));
  const imported = [...new Set(slots)].sort((a, b) => (key(a) < key(b) ? -1 : 1));
  return [...imported, ...new Set(module.shared?.bufferNames.values())];
}

export function formatSignature({ params, results }: FunctionType): string {
  return `(${params.join(", ")})${results.length > 0 ? ` -> ${results.join(", ")}` : ""}`;
}

function typed(meaning: KernelImport, params: readonly ValueType[], ...results: ValueType[]): Meaning {
  return { meaning, signature: { params, results } };
}

function among<T extends string>(names: readonly T[], name: string | undefined): T | undefined {
  return names.find((candidate) => candidate === name);
}

function lookUp(name: string, actual: FunctionType): Meaning | undefined {
  const plain = among(PLAIN_BUILTINS, name);
  if (plain) return typed({ kind: "builtin", name: plain, axis: 0 }, [], "i32");
  const grid = among(GRID_BUILTINS, /^(\w+)\.[xyz]$/.exec(name)?.[1]);
  if (grid)
    return typed({ kind: "builtin", name: grid, axis: "xyz".indexOf(name.slice(-1)) as Axis }, [], "i32");
  if (name === "barrier" || name === "trap" || name === "print_from_here") return typed({ kind: name }, []);
  if (name === "barrier.remaining") return typed({ kind: "barrier", allowsReturns: true }, []);
  if (name === "warp.sync") return typed({ kind: "warp", name: "sync" }, []);
  if (name === "warp.shuffle") return typed({ kind: "warp", name: "shuffle" }, ["i32", "i32"], "i32");
  if (name === "warp.ballot") return typed({ kind: "warp", name: "ballot" }, ["i32"], "i32");
  if (name === "print_text") return typed({ kind: name }, ["i32", "i32"]);
  if (name === "can_print") return typed({ kind: name }, [], "i32");
  if (name === "print") {
    const types = actual.params.map((type) => among(NUMBER_TYPES, type) ?? "i32");
    return typed({ kind: name, types }, types);
  }
  if (Object.hasOwn(MATH_ARITY, name)) {
    const params = new Array<ValueType>(MATH_ARITY[name as MathName]).fill("f32");
    return typed({ kind: "math", name: name as MathName }, params, "f32");
  }
  if (name.startsWith("subgroup.")) return lookUpSubgroup(name.slice("subgroup.".length), actual);
  return lookUpBuffer(name, actual);
}

function lookUpUnsignedPrint(name: string): Meaning | undefined {
  if (!TYPED_PRINT.test(name) || !name.includes(".u")) return undefined;
  const types = name.split(".").slice(1) as ScalarType[];
  const params = types.map((type) => (type === "u32" ? "i32" : type === "u64" ? "i64" : type));
  return typed({ kind: "print", types }, params);
}

function lookUpDecimal(name: string): Meaning | undefined {
  const type = among(["i64", "u64", "f32", "f64"], /^print_decimal\.(.*)$/.exec(name)?.[1]);
  return type && typed({ kind: "print_decimal", type }, [type === "u64" ? "i64" : type]);
}

function lookUpBuffer(name: string, actual: FunctionType): Meaning | undefined {
  const match = /^buffer:(\d{1,9}):(\d{1,9}):(load|store|size)$/.exec(name);
  if (!match) return undefined;
  const slot = `${Number(match[1])}:${Number(match[2])}`;
  if (match[3] === "size") return typed({ kind: "size", slot, type: "i32" }, [], "i32");
  const type = among(NUMBER_TYPES, match[3] === "load" ? actual.results[0] : actual.params[1]) ?? "i32";
  return match[3] === "load"
    ? typed({ kind: "load", slot, type }, ["i32"], type)
    : typed({ kind: "store", slot, type }, ["i32", type]);
}

function lookUpSubgroup(name: string, actual: FunctionType): Meaning | undefined {
  const type = actual.params[0] === "f32" ? "f32" : "i32";
  switch (name) {
    case "elect":
      return typed({ kind: "vote", name }, [], "i32");
    case "any":
    case "all":
      return typed({ kind: "vote", name }, ["i32"], "i32");
    case "ballot":
      return typed({ kind: "vote", name }, ["i32"], among(["i64", "v128"], actual.results[0]) ?? "i32");
    case "shuffle":
    case "shuffle_xor":
      return typed({ kind: "shuffle", name }, [type, "i32"], type);
    case "broadcast_first":
      return typed({ kind: "shuffle", name }, [type], type);
  }
  const parts = /^(\w+)\.(\w+)$/.exec(name);
  const kind = among(["reduce", "scan", "exclusive_scan"], parts?.[1]);
  const combiner = among(COMBINERS, parts?.[2]);
  if (!kind || !combiner) return undefined;
  const operand = COMBINERS.indexOf(combiner) < 4 ? type : "i32";
  return typed({ kind, combiner }, [operand], operand);
}
