import { importedMeanings, type KernelImport } from "../kernel/imports.ts";
import type { WasmModule } from "../wasm/module.ts";

/** The imports that one function can reach. A module's other kernels may use more axes, or barriers. */
export function reachedImports(module: WasmModule, entry: number): KernelImport[] {
  const [functions, globals] = [new Set([entry]), new Set<number>()];
  for (const index of functions) {
    for (const instruction of module.functions[index]?.body?.instructions ?? []) {
      const { name } = instruction;
      if (name === "call" || name === "return_call") functions.add(instruction.index);
      else if (name === "global.get") globals.add(instruction.index);
      else if (name.endsWith("call_indirect")) return importedMeanings(module);
    }
  }
  // A global of the module's own can start as a copy of an imported one.
  for (const index of globals) {
    const { initial } = module.globals[index] ?? {};
    if (initial?.kind === "global") globals.add(initial.index);
  }
  return importedMeanings({
    ...module,
    functions: module.functions.filter((_, index) => functions.has(index)),
    globals: module.globals.filter((_, index) => globals.has(index)),
  });
}
