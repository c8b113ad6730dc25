import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import type { StagedShader } from "./includes.ts";

/** Lines that only follow from an earlier error. */
const ECHO = /compilation (terminated|errors)|Missing entry point/;

const ADVICE: readonly (readonly [message: RegExp, help: string])[] = [
  [/Could not process include/, "give the file's path from the folder of the file that includes it"],
  [/extension not supported/, "this glslang does not know that extension: install a newer one"],
  [
    /requires at least SPIR-V|not supported for current targeted SPIR-V/,
    "choose a device with a newer Vulkan",
  ],
];

export function readDiagnostics(output: string, staged: StagedShader): Diagnostic[] {
  const matches = [...output.matchAll(/^(ERROR|WARNING): (?:(.+?):(\d+): )?(?:'' : +)?(.*?)\s*$/gm)];
  const causes = matches.filter(([text]) => !ECHO.test(text));
  const hasCause = causes.some(([, level]) => level === "ERROR");
  return (hasCause ? causes : matches).map(([, level, name = "0", line, message = ""]) => ({
    file: staged.pathOf(name),
    line: Number(line) || undefined,
    severity: level === "ERROR" ? "error" : "warning",
    message: staged.withOwnNames(message),
    help: ADVICE.find(([pattern]) => pattern.test(message))?.[1],
  }));
}
