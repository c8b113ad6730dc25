import type { DebugSession } from "../../protocol/debug.ts";
import { type Diagnostic, ScoriaError } from "../../protocol/diagnostic.ts";
import type { KernelLanguage } from "../../protocol/source.ts";
import { buildStep, type PreparedExperiment } from "../engine/run/prepared-experiment.ts";
import type { PreparedStep } from "../engine/run/prepared-step.ts";
import type { BuiltKernel } from "../toolchain/base/types.ts";
import { watView } from "../toolchain/build.ts";
import type { KernelCode } from "./code/inputs.ts";

export interface Builds extends Pick<DebugSession, "build" | "notes"> {
  /** Absent if it is the step's own module that is debugged. */
  readonly code?: KernelCode;
}

const COMPILED: readonly KernelLanguage[] = ["c", "cpp", "cuda", "rust", "assemblyscript"];

/** A module with no source lines takes those of its own text. */
export async function codeOf(
  built: BuiltKernel,
  signal: AbortSignal,
): Promise<{ code: KernelCode; wat?: string }> {
  const { bytes, language, lines, inputs } = built;
  if (lines.files.length > 0) return { code: { bytes, language, lines, inputs } };
  const view = await watView(bytes, signal);
  return { code: { bytes, language: "wat", lines: view.lines, inputs }, wat: view.text };
}

/** Some code links only once it is optimised, and an example runs without its compiler. Each still gets the best that there is. */
export async function buildsOf({ job, open }: PreparedExperiment, step: PreparedStep): Promise<Builds> {
  const notes: Diagnostic[] = [];
  for (const debug of COMPILED.includes(step.built.language) ? (["unoptimised", "optimised"] as const) : []) {
    job.progress({ stage: "toolchain", label: `${step.label} for debugging` });
    try {
      const { bytes, language, lines, inputs, locals } = (await buildStep(job, open, step, { debug })).built;
      const isUnoptimised = debug === "unoptimised";
      return {
        code: { bytes, language, lines, inputs, locals, isUnoptimised },
        build: isUnoptimised ? "debug" : "same",
        notes,
      };
    } catch (error) {
      if (!(error instanceof ScoriaError) || error.failure !== "input") throw error;
      const { message: cause, ...rest } = error.diagnostics[0]!;
      const message = `there is no debug build, so lines may come out of order and variables may be missing: ${cause}`;
      notes[0] ??= { ...rest, severity: "warning", message };
    }
  }
  return { build: "same", notes };
}
