import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { Diagnostic } from "../../protocol/diagnostic.ts";

const CONNECTION_LOST = "the connection to Scoria was lost";

export function connectionLost(): ScoriaError {
  return new ScoriaError({ message: CONNECTION_LOST }, "device");
}

export function isConnectionLoss(error: unknown): boolean {
  return error instanceof ScoriaError && error.message === CONNECTION_LOST;
}

export function diagnosticsOf(error: unknown): readonly Diagnostic[] {
  if (error instanceof ScoriaError) return error.diagnostics;
  const { message = String(error), help } = Object(error) as Partial<Diagnostic>;
  return [{ message, help }];
}

/** The user pressed Stop. */
export function isCancellation(error: unknown): boolean {
  return error instanceof ScoriaError && error.failure === "cancelled";
}

export function isError({ severity = "error" }: Diagnostic): boolean {
  return severity === "error";
}
