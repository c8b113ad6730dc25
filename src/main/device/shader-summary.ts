import type { CompiledKernel } from "../../compiler/base/compiled-kernel.ts";
import type { ShaderSummary } from "../../protocol/device-api.ts";

export function summarizeShader({ spirv, layout, notes }: CompiledKernel): ShaderSummary {
  return {
    strategy: layout.bytecode ? "interpret" : "compile",
    byteLength: spirv.byteLength,
    pauses: layout.bindings.some(({ kind }) => kind === "state"),
    notes,
  };
}
