import { CompileError } from "../../../compiler/base/errors.ts";
import { decodeModule } from "../../../compiler/wasm/decode.ts";
import type { WasmModule } from "../../../compiler/wasm/module.ts";

/** Nothing for a module that is invalid or unsupported: the compiler will refuse it, and say why. */
export function tryDecode(bytes: Uint8Array): WasmModule | undefined {
  try {
    return decodeModule(bytes);
  } catch (error) {
    if (error instanceof CompileError) return undefined;
    throw error;
  }
}
