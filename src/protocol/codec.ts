import { parse, stringify } from "devalue";
import { ScoriaError } from "./diagnostic.ts";
import type { Diagnostic, Failure } from "./diagnostic.ts";

/** RPC messages as text. Typed arrays, bigints, NaN, `undefined` and `ScoriaError` survive; other classes do not. */
export function encodeMessage(message: unknown): string {
  return stringify(message, {
    ScoriaError: (value: unknown) => {
      if (value instanceof ScoriaError) return [value.diagnostics, value.failure];
      return value instanceof Error && [[{ message: value.message }], "internal"];
    },
  });
}

export function decodeMessage(text: string): unknown {
  return parse(text, {
    ScoriaError: ([diagnostics, failure]: [Diagnostic[], Failure]) => new ScoriaError(diagnostics, failure),
  });
}
