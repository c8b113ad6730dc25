// This folder reads DWARF and source maps, so that errors and profiles can name source lines and parameters.
import type { DataType } from "../../../common/data-type.ts";
import { exportedFunctions } from "../../../compiler/kernel/entry.ts";
import { packLineTable, type SourceFinder } from "../base/line-table.ts";
import { sectionsOf } from "../base/module-sections.ts";
import { tryDecode } from "../base/try-decode.ts";
import type { BuiltKernel } from "../base/types.ts";
import { readDwarf } from "./dwarf/read.ts";
import { ReadBudget, sectionsByName } from "./dwarf/reader.ts";
import { TypeReader } from "./dwarf/types.ts";
import { childrenOf, nameOf, readUnits, TAG } from "./dwarf/units.ts";
import { readSignature } from "./signature.ts";

/**
 * The line table and the exports' parameters in a module's DWARF. `symbols` has the linker's name for each export that was
 * renamed. Damage is a `CompileError`.
 */
export function dwarfInfo(
  bytes: Uint8Array,
  find: SourceFinder,
  symbols?: ReadonlyMap<string, string>,
): Pick<BuiltKernel, "lines" | "signatures"> {
  const module = tryDecode(bytes);
  const exported = (module ? exportedFunctions(module) : []).map(({ name, index }) => ({
    name,
    symbol: symbols?.get(name) ?? name,
    types: module?.functions[index]?.type.params ?? [],
  }));
  const wanted = new Set(exported.map(({ symbol }) => symbol));
  const { rows, functions } = readDwarf(bytes, sectionsOf(bytes), find, wanted);
  const reader = new TypeReader();
  const signatures = exported.flatMap(({ name, symbol, types }) => {
    const entry = functions.get(symbol);
    const parameters = entry && readSignature(entry, types, reader);
    return parameters ? [[name, parameters] as const] : [];
  });
  // Every Rust panic ends in the panic handler. Without lines for the handler, a panic is reported at its origin.
  const handler = module?.functions.find(({ name }) => name.includes("rust_begin_unwind"))?.body;
  const kept = rows.map((row) =>
    handler && row.offset >= handler.start && row.offset < handler.end ? { offset: row.offset } : row,
  );
  return { lines: packLineTable(kept), signatures: Object.fromEntries(signatures) };
}

/** The types of the parameters of the function called `name`, as its source declares them. */
export function readParameterTypes(bytes: Uint8Array, name: string): DataType[] | undefined {
  const found = readUnits(sectionsByName(bytes, sectionsOf(bytes)), new ReadBudget(bytes.length))
    .flatMap(({ entries }) => entries)
    .find((entry) => entry.tag === TAG.subprogram && nameOf(entry) === name);
  const types = new TypeReader();
  return found && childrenOf(found, TAG.parameter).map((parameter) => types.typeOf(parameter));
}
