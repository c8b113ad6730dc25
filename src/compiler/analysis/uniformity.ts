import { isPure } from "../ir/operations.ts";
import type { Value } from "../ir/value.ts";

/** Whether a value is the same for every invocation of a workgroup. `isSteady` says which phis can be uniform. */
export function isUniform(value: Value, isSteady: (phi: Value) => boolean): boolean {
  const sources = new Set([value]);
  for (const source of sources) {
    const { op, args, subject } = source;
    if (op === "read" && subject.kind === "shared" && subject.isAgreed) continue;
    const input = op === "input" ? subject : undefined;
    if (
      input?.kind === "scratch-slot" ||
      (input?.kind === "builtin" && input.variable.includes("Invocation"))
    )
      return false;
    if (op === "phi" ? !isSteady(source) : !input && !isPure(op) && op !== "constant" && op !== "length")
      return false;
    for (const argument of args) sources.add(argument);
  }
  return true;
}
