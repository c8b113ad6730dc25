import { dirname } from "node:path";
import { checkInputs, readDependencies } from "../base/inputs.ts";
import type { Source } from "../base/types.ts";
import type { ToolResult } from "../host/build-folder.ts";

/** Refuses a run of clang that read a forbidden file. Returns the user's files in its `rule`, and the messages that may be shown. */
export async function checkIncludes(
  source: Source,
  rule: string,
  { output }: ToolResult,
  ownFolders: readonly string[],
): Promise<{ inputs: string[]; output: string }> {
  const dependencies = await readDependencies(rule, dirname(source.path));
  const inputs = await checkInputs(source, dependencies ?? [], ownFolders);
  // After a missing header, clang does not list the files that it read, and its messages could quote a forbidden one.
  const isSafe = dependencies !== undefined || !source.mayRead;
  return { inputs, output: isSafe ? output : (/^.*file not found.*$/m.exec(output)?.[0] ?? "") };
}
