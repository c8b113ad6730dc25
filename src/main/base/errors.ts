// This folder holds what the rest of src/main is built on: errors, aborting, worker threads, locations and safe
// file writes. This file turns any error into diagnostics, and carries errors between threads and processes.
import { CompileError } from "../../compiler/base/errors.ts";
import { DataError } from "../../experiment/data/errors.ts";
import { decodeMessage, encodeMessage } from "../../protocol/codec.ts";
import type { DeviceErrorKind } from "../../protocol/device.ts";
import { DeviceError } from "../../protocol/device.ts";
import type { Diagnostic, Failure, Place } from "../../protocol/diagnostic.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { explainSystemError } from "./file-errors.ts";

/** The place to give an error that has none of its own. */
export type ErrorContext = Place & Pick<Diagnostic, "step">;

const DEVICE_FAILURES: Partial<Record<DeviceErrorKind, Failure>> = {
  limit: "input",
  request: "input",
  stopped: "cancelled",
};

const MISBEHAVIOUR: readonly DeviceErrorKind[] = ["device-lost", "crashed", "driver"];

/** Converts any error to diagnostics for the user. An unexpected error gets the failure `internal`. */
export function toScoriaError(error: unknown, context: ErrorContext = {}): ScoriaError {
  const { diagnostics, failure } = classify(error, context);
  const located = diagnostics.map((diagnostic) =>
    diagnostic.file === undefined
      ? { ...context, ...diagnostic }
      : { ...diagnostic, step: diagnostic.step ?? context.step },
  );
  const converted = new ScoriaError(located, failure);
  converted.cause = error instanceof ScoriaError ? error.cause : error;
  return converted;
}

/** Runs `work`, and converts whatever it throws to a `ScoriaError` located at `context`. */
export async function within<Result>(
  context: ErrorContext,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw toScoriaError(error, context);
  }
}

/**
 * Encodes an error for another thread or process, since structured cloning would drop its class and fields.
 * Scoria's own errors keep their class, and any other becomes a `ScoriaError`.
 */
export function packError(error: unknown): string {
  const keepsClass =
    error instanceof CompileError || error instanceof DataError || error instanceof DeviceError;
  return encodeMessage([
    keepsClass ? error : toScoriaError(error),
    error instanceof Error ? error.stack : undefined,
  ]);
}

/** Decodes what `packError` made. The sender's stack trace becomes the `cause`, which SCORIA_DEBUG prints. */
export function unpackError(packed: string): Error {
  const [error, cause] = decodeMessage(packed) as [Error, string | undefined];
  return Object.assign(error, { cause });
}

function classify(error: unknown, context: ErrorContext): Pick<ScoriaError, "diagnostics" | "failure"> {
  if (error instanceof ScoriaError) return error;
  if (error instanceof CompileError || error instanceof DataError) {
    return new ScoriaError({ message: error.message, help: error.help });
  }
  if (error instanceof DeviceError) {
    const { message, help, kind } = error;
    const suspicion = MISBEHAVIOUR.includes(kind) && { suspectsDevice: true as const };
    return new ScoriaError({ message, help, ...suspicion }, DEVICE_FAILURES[kind] ?? "device");
  }
  const { path, message = String(error) } = Object(error) as Partial<NodeJS.ErrnoException>;
  const explained = explainSystemError(error);
  if (explained) return new ScoriaError(nameFile(explained, path, context));
  if (error instanceof RangeError && /allocation failed/i.test(message)) {
    return new ScoriaError({ message: "the computer is out of memory" }, "device");
  }
  const help = "this is a bug in Scoria; set SCORIA_DEBUG=1 to see where it happened";
  return new ScoriaError({ message: `internal error: ${message}`, help }, "internal");
}

function nameFile(problem: Diagnostic, path: string | undefined, context: ErrorContext): Diagnostic {
  // The diagnostic's place will be a line of the experiment, so the path goes in the message.
  if (context.line !== undefined)
    return path === undefined ? problem : { ...problem, message: `${path}: ${problem.message}` };
  // The caller's name comes first, because `path` may be the temporary file of an atomic write.
  return { file: context.file ?? path, ...problem };
}
