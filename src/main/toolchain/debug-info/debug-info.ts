// This folder reads DWARF and source maps, so that errors and profiles can name source lines and parameters.
import { exportedFunctions } from "../../../compiler/kernel/entry.ts";
import { packLineTable, type SourceFinder } from "../base/line-table.ts";
import { sectionsOf } from "../base/module-sections.ts";
import { tryDecode } from "../base/try-decode.ts";
import type { BuiltKernel } from "../base/types.ts";
import { readDwarf } from "./dwarf/read.ts";

/**
 * The line table and the parameter names in a module's DWARF. `symbols` has the linker's name for each export that was
 * renamed. Damage is a `CompileError`.
 */
export function dwarfInfo(
  bytes: Uint8Array,
  find: SourceFinder,
  symbols?: ReadonlyMap<string, string>,
): Pick<BuiltKernel, "lines" | "parameterNames"> {
  const module = tryDecode(bytes);
  const exported = (module ? exportedFunctions(module) : []).map(({ name, index }) => ({
    name,
    symbol: symbols?.get(name) ?? name,
    count: module?.functions[index]?.type.params.length,
  }));
  const wanted = new Set(exported.map(({ symbol }) => symbol));
  const { rows, parameterNames } = readDwarf(bytes, sectionsOf(bytes), find, wanted);
  // A struct can be passed or returned as more or fewer values, and then the names would be misplaced.
  const fitting = exported.flatMap(({ name, symbol, count }) => {
    const parameters = parameterNames.get(symbol);
    return parameters && parameters.length === count ? [[name, parameters] as const] : [];
  });
  // Every Rust panic ends in the panic handler. Without lines for the handler, a panic is reported at its origin.
  const handler = module?.functions.find(({ name }) => name.includes("rust_begin_unwind"))?.body;
  const kept = rows.map((row) =>
    handler && row.offset >= handler.start && row.offset < handler.end ? { offset: row.offset } : row,
  );
  return { lines: packLineTable(kept), parameterNames: Object.fromEntries(fitting) };
}
