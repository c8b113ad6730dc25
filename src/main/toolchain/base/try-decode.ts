import { CompileError } from "../../../compiler/base/errors.ts";
import { decodeModule } from "../../../compiler/wasm/decode.ts";
import type { WasmModule } from "../../../compiler/wasm/module.ts";

/** Returns `undefined` for an invalid or unsupported module. The compiler will refuse it later, and say why. */
export function tryDecode(bytes: Uint8Array): WasmModule | undefined {
  try {
    return decodeModule(bytes);
  } catch (error) {
    if (error instanceof CompileError) return undefined;
    throw error;
  }
}
