import { CompileError } from "../../../compiler/errors.ts";
import { exportedFunctions } from "../../../compiler/kernel/entry.ts";
import { decodeModule } from "../../../compiler/wasm/decode.ts";
import { packLineTable, type SourceFinder } from "../line-table.ts";
import { sectionsOf } from "../module-sections.ts";
import type { BuiltKernel } from "../types.ts";
import { readDwarf } from "./dwarf/read.ts";

/** The line table and the parameter names in a module's DWARF. Damage is a `CompileError`. */
export function dwarfInfo(
  bytes: Uint8Array,
  find: SourceFinder,
): Pick<BuiltKernel, "lines" | "parameterNames"> {
  const counts = parameterCounts(bytes);
  const { rows, parameterNames } = readDwarf(bytes, sectionsOf(bytes), find, new Set(counts.keys()));
  // A struct can be passed or returned as more or fewer values, and then the names would be misplaced.
  const fitting = [...parameterNames].filter(([name, parameters]) => parameters.length === counts.get(name));
  return { lines: packLineTable(rows), parameterNames: Object.fromEntries(fitting) };
}

function parameterCounts(bytes: Uint8Array): Map<string, number | undefined> {
  try {
    const module = decodeModule(bytes);
    return new Map(
      exportedFunctions(module).map(({ name, index }) => [name, module.functions[index]?.type.params.length]),
    );
  } catch (error) {
    // The compiler will refuse this module, and the line table will say where.
    if (error instanceof CompileError) return new Map();
    throw error;
  }
}
