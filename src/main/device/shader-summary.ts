import type { CompiledKernel } from "../../compiler/base/compiled-kernel.ts";
import type { ShaderSummary } from "../../protocol/device-api.ts";
import { digestOf } from "./work-buffers.ts";

export function summarizeShader({ spirv, layout, notes }: CompiledKernel): ShaderSummary {
  return {
    strategy: layout.bytecode ? "interpret" : "compile",
    byteLength: spirv.byteLength,
    digest: digestOf(spirv),
    pauses: layout.bindings.some(({ kind }) => kind === "state"),
    notes,
  };
}
