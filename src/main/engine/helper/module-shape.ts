import { CompileError } from "../../../compiler/base/errors.ts";
import type { KernelDescription } from "../../../compiler/describe/describe.ts";
import { describeKernel } from "../../../compiler/describe/describe.ts";
import { findEntry } from "../../../compiler/kernel/entry.ts";
import { importedMeanings } from "../../../compiler/kernel/imports.ts";
import { decodeModule } from "../../../compiler/wasm/decode.ts";
import type { ValueType } from "../../../compiler/wasm/module.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";

export type ModuleShape = KernelDescription & {
  /** Explains why `entry` is absent. */
  readonly undecided?: Diagnostic;
};

/** Describes a module even when the entry that is named does not exist, so that the forms can offer the others. */
export function moduleShape(bytes: Uint8Array, entry?: string): ModuleShape {
  const module = decodeModule(bytes);
  try {
    findEntry(module, entry);
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    return {
      ...describeKernel(bytes),
      entry: undefined,
      undecided: { message: error.message, help: error.help },
    };
  }
  return describeKernel(bytes, entry);
}

/** The entry's name and its parameters, and how many axes of the grid the module asks about. It is all that a run needs, and far cheaper than a description. */
export function entrySignature(
  bytes: Uint8Array,
  entry?: string,
): {
  exportName?: string;
  types: readonly ValueType[];
  names: (string | undefined)[];
  gridAxes: number;
  codeBytes: number;
} {
  const module = decodeModule(bytes);
  const { exportName, index } = findEntry(module, entry);
  const { type, localNames } = module.functions[index]!;
  // The index in the whole grid tells all three axes apart.
  const axes = importedMeanings(module).map((each) =>
    each.kind !== "builtin" ? 0 : each.name === "id" ? 3 : each.axis + 1,
  );
  const names = type.params.map((_, at) => localNames.get(at));
  const codeBytes = module.functions.reduce((sum, { body }) => sum + (body ? body.end - body.start : 0), 0);
  return { exportName, types: type.params, names, gridAxes: Math.max(0, ...new Set(axes)), codeBytes };
}
