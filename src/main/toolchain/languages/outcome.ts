// This folder has one build function for each language. This file turns a compiler's result into
// warnings or an error.
import { type Diagnostic, ScoriaError } from "../../../protocol/diagnostic.ts";
import type { ToolResult } from "../host/build-folder.ts";

const MAX_DIAGNOSTICS = 20;
const MAX_OUTPUT_LINES = 12;

/** What a compiler that crashed prints of its own stack. */
const STACK_FRAME = /^\s*#\d+ 0x/;

export function isError({ severity = "error" }: Diagnostic): boolean {
  return severity === "error";
}

/** The warnings of a tool that succeeded. For one that failed, throws its errors, or else the end of its output. */
export function warningsOf(
  tool: string,
  file: string,
  { ok, output }: ToolResult,
  diagnostics: readonly Diagnostic[],
): Diagnostic[] {
  if (ok) return diagnostics.slice(0, MAX_DIAGNOSTICS);
  const errors = diagnostics.filter(isError).slice(0, MAX_DIAGNOSTICS);
  const details = output
    .split("\n")
    .filter((line) => !STACK_FRAME.test(line))
    .slice(-MAX_OUTPUT_LINES);
  throw new ScoriaError(errors.length > 0 ? errors : { file, message: `${tool} failed`, details });
}
