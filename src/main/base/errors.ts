import { CompileError } from "../../compiler/base/errors.ts";
import { DataError } from "../../experiment/data/errors.ts";
import type { DeviceErrorKind } from "../../protocol/device.ts";
import { DeviceError } from "../../protocol/device.ts";
import type { Diagnostic, Failure, Place } from "../../protocol/diagnostic.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";

/** Where a failure happened, for the errors that do not say. */
export type Context = Place & Pick<Diagnostic, "step">;

const DEVICE_FAILURES: Partial<Record<DeviceErrorKind, Failure>> = {
  limit: "input",
  request: "input",
  stopped: "cancelled",
};

const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "this is a folder, not a file",
  ENOTDIR: "a part of this path is a file, not a folder",
  EEXIST: "a file of this name is in the way",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "the name is too long",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than the system allows",
};

/** Any error as users should see it. What no part of Scoria raised on purpose is `internal`. */
export function toScoriaError(error: unknown, context: Context = {}): ScoriaError {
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

/** Runs `work`, and gives whatever it throws a place. */
export async function within<Result>(
  context: Context,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw toScoriaError(error, context);
  }
}

function classify(error: unknown, context: Context): Pick<ScoriaError, "diagnostics" | "failure"> {
  if (error instanceof ScoriaError) return error;
  if (error instanceof CompileError || error instanceof DataError) {
    return new ScoriaError({ message: error.message, help: error.help });
  }
  if (error instanceof DeviceError) {
    const { message, help, kind } = error;
    return new ScoriaError({ message, help }, DEVICE_FAILURES[kind] ?? "device");
  }
  const { code, syscall, path, message = String(error) } = Object(error) as Partial<NodeJS.ErrnoException>;
  if (code !== undefined && syscall !== undefined) {
    return new ScoriaError(describeSystemError(SYSTEM_ERRORS[code] ?? message, path, context));
  }
  if (error instanceof RangeError && /allocation failed/i.test(message)) {
    return new ScoriaError({ message: "the computer is out of memory" }, "device");
  }
  const help = "this is a bug in Scoria; set SCORIA_DEBUG=1 to see where it happened";
  return new ScoriaError({ message: `internal error: ${message}`, help }, "internal");
}

function describeSystemError(meaning: string, path: string | undefined, context: Context): Diagnostic {
  // A line of an experiment names the file.
  if (context.line !== undefined) return { message: path === undefined ? meaning : `${path}: ${meaning}` };
  // The system's name for it may be the temporary one of an atomic write.
  return { file: context.file ?? path, message: meaning };
}
