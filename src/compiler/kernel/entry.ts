import { CompileError } from "../base/errors.ts";
import type { WasmExport, WasmModule } from "../wasm/module.ts";

export interface Entry {
  /** The function's index. */
  readonly index: number;
  /** Its export's name; absent when the entry is the start function. */
  readonly exportName?: string;
  /** The start function, when it runs before the entry. */
  readonly start?: number;
}

export function exportedFunctions(module: WasmModule): WasmExport[] {
  return module.exports.filter(({ kind }) => kind === "function");
}

/** The export that the user names; else the start function; else `main`; else the only exported function. */
export function findEntry(module: WasmModule, name?: string): Entry {
  if (name === undefined && module.start !== undefined) return { index: module.start };
  const exported = exportedFunctions(module);
  const found =
    exported.find((candidate) => candidate.name === (name ?? "main")) ??
    (name === undefined && exported.length === 1 ? exported[0] : undefined);
  if (found) return { index: found.index, exportName: found.name, start: module.start };

  const shown = exported.slice(0, 12).map((candidate) => `"${candidate.name}"`);
  const list = shown.join(", ") + (exported.length > shown.length ? ", …" : "");
  const help = exported.length > 0 ? `name one of ${list} as the entry` : "export the kernel's function";
  if (name !== undefined) throw new CompileError(`the module exports no function "${name}"`, undefined, help);
  const problem =
    exported.length > 0 ? "several functions could be the entry" : "the module has no function to run";
  throw new CompileError(problem, undefined, help);
}
