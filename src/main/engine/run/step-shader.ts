import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import type { ShaderSummary } from "../../../protocol/device-api.ts";
import type { ShaderFacts } from "../../../protocol/run.ts";
import { summarizeShader } from "../../device/shader-summary.ts";
import { noteDiagnostics } from "../kernels/positions.ts";
import type { PreparedStep } from "./prepared-step.ts";

export interface StepShader {
  readonly facts: ShaderFacts;
  /** The step's warnings, and the compiler's notes on this shader. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Describes the shader that `ran` for a step. Until one has, it describes the shader that was compiled first. */
export function describeShader(step: PreparedStep, ran: ShaderSummary | undefined): StepShader {
  const { wasm, spirv, built, index, diagnostics } = step;
  if (!wasm) return { facts: { shaderBytes: spirv.byteLength }, diagnostics };
  const { strategy, byteLength, pauses, notes } = ran ?? summarizeShader(wasm.kernel);
  const isProvisional = !ran && wasm.kernel.wantsProfile;
  // Such a kernel's interpreter only stands in, until a profile shows whether the kernel can be compiled.
  const settled = notes.filter(({ kind }) => !(isProvisional && kind === "interpreted"));
  return {
    facts: { strategy, shaderBytes: byteLength, pauses, ...(isProvisional && { isProvisional }) },
    diagnostics: [
      ...diagnostics,
      ...noteDiagnostics(built, settled).map((note) => ({ ...note, step: index })),
    ],
  };
}
