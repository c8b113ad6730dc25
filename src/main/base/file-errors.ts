import { DataError } from "../../experiment/data/errors.ts";
import type { Diagnostic } from "../../protocol/diagnostic.ts";

const MESSAGES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EBUSY: "another program has this file open",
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

/** Puts a failed system call in plain words, or returns `undefined` for any other error. */
export function explainSystemError(
  error: unknown,
  helpIfMissing?: string,
): Pick<Diagnostic, "message" | "help"> | undefined {
  const { code, syscall, message } = Object(error) as NodeJS.ErrnoException;
  if (code === undefined || syscall === undefined) return undefined;
  const explained = { message: MESSAGES[code] ?? message };
  if (code === "ENOSPC") return { ...explained, help: "free some space, or choose another disk" };
  const isMissing = code === "ENOENT" || code === "ENOTDIR";
  return isMissing && helpIfMissing ? { ...explained, help: helpIfMissing } : explained;
}

/** A failure to read or write a data file, as a `DataError`. Other errors are returned as they are. */
export function toDataError(error: unknown): unknown {
  const explained = explainSystemError(
    error,
    "check the path; a relative one starts at the experiment's folder",
  );
  return explained ? new DataError(explained.message, explained.help) : error;
}
