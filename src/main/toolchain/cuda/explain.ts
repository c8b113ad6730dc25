import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { ENTRY_FILE } from "./entry.ts";
import type { TranslatedKernel } from "./translate.ts";

const UNKNOWN_NAME = /(?:undeclared identifier|unknown type name|no template named|no member named) '(\w+)'/;

/** Puts one of clang's messages about the translated file in the terms of the file that the user wrote. */
export function explain(found: Diagnostic, kernel: TranslatedKernel, missing: readonly string[]): Diagnostic {
  const message = found.message.replace(/__cuda_(?=s?size_t|ptrdiff_t)/g, "");
  const details = found.details?.filter((detail) => !detail.includes(ENTRY_FILE));
  if (found.file?.endsWith(ENTRY_FILE)) {
    const help = kernel.isTemplate
      ? 'give all of the template\'s arguments, as in "entry": "reduce<float, 256>"'
      : "a kernel returns void, and no other function may have its name";
    return {
      ...kernel.place,
      message: `"${kernel.name}" does not name one kernel`,
      details: [message],
      help,
    };
  }
  const name = UNKNOWN_NAME.exec(message)?.[1];
  const mayLackHeader = missing.length > 0 && found.severity !== "warning";
  const help =
    found.help ??
    (mayLackHeader ? `it may need ${missing.join(", ")}: copy that beside the kernel` : undefined);
  return { ...found, message, details, help: name ? helpForUnknown(name, kernel, missing) : help };
}

function helpForUnknown(name: string, { hostNames }: TranslatedKernel, missing: readonly string[]): string {
  if (hostNames.has(name)) return `only the host has "${name}": declare it __device__ for a kernel to use it`;
  const absent =
    missing.length > 0 ? `; or it may be in a header that was not found (${missing.join(", ")})` : "";
  if (/^[A-Z][A-Z\d_]+$|^(block|tile)_size/.test(name))
    return `if it is a macro, set it in the step's "defines"${absent}`;
  return `docs/cuda.md lists the parts of CUDA that Scoria has${absent}`;
}

/** A header that is not found may have set a macro that the kernel tests, so the user is told. */
export function warnOfMissing(missing: readonly string[], file: string, text: string): Diagnostic[] {
  if (missing.length === 0) return [];
  const line = text
    .split("\n")
    .findIndex((each) => /^\s*#/.test(each) && missing.some((name) => each.includes(name)));
  return [
    {
      file,
      line: line < 0 ? undefined : line + 1,
      severity: "warning",
      message: `built without ${missing.join(", ")}, which ${missing.length > 1 ? "were" : "was"} not found`,
      help: "that does no harm if only host code needs it",
    },
  ];
}
