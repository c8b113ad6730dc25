import type { ShaderDispatch } from "../../../protocol/device-api.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { formatCount } from "../../../protocol/format.ts";
import { placeInSource } from "../kernels/positions.ts";
import type { BuiltStep, StepContext } from "./prepared-step.ts";

type Variant = Pick<ShaderDispatch, "spirv" | "report">;

export interface ShaderVariants {
  /** What the profiler times. */
  readonly plain: Variant;
  /** What a run uses, if the shader prints or its driver cuts loops. */
  readonly checked?: Variant;
  readonly prints: boolean;
  readonly warnings: readonly Diagnostic[];
}

/** A shader's report needs a storage binding beside those that it has. */
export async function variantsOf(
  { job, open, target, description }: StepContext,
  { built, path }: BuiltStep,
  { spirv, entry, bindings }: Pick<ShaderDispatch, "spirv" | "bindings"> & { readonly entry: string },
): Promise<ShaderVariants> {
  const { loopLimit } = target;
  const request = { entry, cutsLoops: loopLimit !== undefined };
  const reporting = await job.engine.kernels.ask(job, "addReport", built, request);
  if (!reporting) return { plain: { spirv }, prints: false, warnings: [] };

  const { silent = spirv, ...checked } = reporting;
  const { checksLoops, prints: sites } = checked.report;
  const always = { plain: { spirv: silent }, prints: sites.length > 0 };
  const storage = bindings.filter(({ type }) => type === "storage");
  if (storage.length < Number(description.limits.maxPerStageDescriptorStorageBuffers)) {
    const warnings = sites.flatMap(({ offset, problem }): Diagnostic[] => {
      const message = `the format does not fit its values: ${problem}`;
      return problem ? [{ ...placeInSource(built, { offset }), severity: "warning", message }] : [];
    });
    return { ...always, checked, warnings };
  }
  const losses = [
    checksLoops &&
      `this driver cuts loops after ${formatCount(loopLimit!)} iterations, and the shader leaves no binding free to check for that`,
    always.prints && "the shader leaves no binding free for its prints, so they are not shown",
  ].filter((message) => message !== false);
  const place = open.placeOf([...path, "bindings"]);
  const help = "use one buffer fewer, or choose another device";
  return { ...always, warnings: losses.map((message) => ({ ...place, severity: "warning", message, help })) };
}
