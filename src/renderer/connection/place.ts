import type { Diagnostic, Place } from "../../protocol/diagnostic.ts";
import { baseName } from "./paths.ts";

/** "blur.c:14:9", or as much of it as is known. */
export function describePlace({ file, line, column }: Place): string {
  return file === undefined ? "" : [baseName(file), line, line && column].filter(Boolean).join(":");
}

/** A problem on one line, with its place. */
export function describeProblem(problem: Diagnostic): string {
  return [describePlace(problem), problem.message].filter(Boolean).join(": ");
}
