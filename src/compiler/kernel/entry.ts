import { CompileError } from "../base/errors.ts";
import type { WasmExport, WasmModule } from "../wasm/module.ts";
import { isWasi } from "./system-imports.ts";

export interface Entry {
  /** The function's index. */
  readonly index: number;
  /** Its export's name; absent when the entry is the start function. */
  readonly exportName?: string;
  /** The functions that run before it, in order: the start function, and a WASI reactor's `_initialize`. */
  readonly setup: readonly number[];
}

function findInitializer({ exports, functions }: WasmModule): WasmExport | undefined {
  const found = exports.find(({ kind, name }) => kind === "function" && name === "_initialize");
  const type = found && functions[found.index]!.type;
  return type?.params.length === 0 && type.results.length === 0 ? found : undefined;
}

/** The exports that could be the entry. */
export function exportedFunctions(module: WasmModule): WasmExport[] {
  const initializer = findInitializer(module);
  return module.exports.filter((each) => each.kind === "function" && each !== initializer);
}

function entryAt(module: WasmModule, { index, name }: WasmExport): Entry {
  const initializer = findInitializer(module)?.index;
  const setup = [module.start, initializer === index ? undefined : initializer];
  return { index, exportName: name, setup: setup.filter((each) => each !== undefined) };
}

/** The start function; else `main`; else a WASI command's `_start`; else the only exported function. */
export function defaultEntry(module: WasmModule): Entry | undefined {
  const exported = exportedFunctions(module);
  const [main, command] = ["main", "_start"].map((name) => exported.find((each) => each.name === name));
  const isCommand =
    command !== undefined && module.functions.some(({ imported }) => imported && isWasi(imported));
  // The start function of a WASI module only prepares its memory.
  const isPrepared = isCommand || (findInitializer(module) !== undefined && exported.length > 0);
  if (module.start !== undefined && !isPrepared) return { index: module.start, setup: [] };
  // C's `main(argc, argv)` is for `_start` to call.
  const isCalledByCommand = isCommand && main && module.functions[main.index]!.type.params.length === 2;
  const found =
    (isCalledByCommand ? command : main) ?? command ?? (exported.length === 1 ? exported[0] : undefined);
  return found && entryAt(module, found);
}

/** C++ exports names such as `image::scale<float>` and `blur(float*)`. A name may leave out the parts around its word. */
function exportsCalled({ exports }: WasmModule, name: string): WasmExport[] {
  const functions = exports.filter(({ kind }) => kind === "function");
  const exact = functions.filter((each) => each.name === name);
  if (exact.length > 0) return exact;
  const scoped = (text: string): string => `::${text.replaceAll(" ", "")}`;
  const forms = (text: string): string[] => [text, text.replace(/\(.*/, ""), text.replace(/[(<].*/, "")];
  return functions.filter((each) => forms(scoped(each.name)).some((form) => form.endsWith(scoped(name))));
}

/** The export that the user names, or else the default. */
export function findEntry(module: WasmModule, name?: string): Entry {
  const named = name === undefined ? [] : exportsCalled(module, name);
  const found = name === undefined ? defaultEntry(module) : named.length === 1 && entryAt(module, named[0]!);
  if (found) return found;

  const exported = named.length > 0 ? named : exportedFunctions(module);
  const shown = exported.slice(0, 12).map((candidate) => `"${candidate.name}"`);
  const list = shown.join(", ") + (exported.length > shown.length ? ", …" : "");
  const help = exported.length > 0 ? `name one of ${list} as the entry` : "export the kernel's function";
  if (named.length > 0) throw new CompileError(`several functions are called "${name}"`, undefined, help);
  if (name !== undefined) throw new CompileError(`the module exports no function "${name}"`, undefined, help);
  const problem =
    exported.length > 0 ? "several functions could be the entry" : "the module has no function to run";
  throw new CompileError(problem, undefined, help);
}
