import { CompileError } from "../../../compiler/errors.ts";
import { describeKernel } from "../../../compiler/kernel/describe.ts";
import { findEntry } from "../../../compiler/kernel/entry.ts";
import { decodeModule } from "../../../compiler/wasm/decode.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";

export type ModuleShape = ReturnType<typeof describeKernel> & {
  /** Why it has no `entry`. */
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
