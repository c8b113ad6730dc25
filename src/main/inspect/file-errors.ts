import { getSystemErrorMap } from "node:util";
import { DataError } from "../../experiment/data/errors.ts";

const HELP = new Map([
  ["ENOENT", "check the path; a relative one starts at the experiment's folder"],
  ["ENOSPC", "free some space, or choose another disk"],
]);

/** The system's refusal to read or write a file, as a `DataError`. Other errors are returned as they are. */
export function explainFileError(error: unknown): unknown {
  const known = getSystemErrorMap().get((error as NodeJS.ErrnoException | undefined)?.errno ?? 0);
  return known ? new DataError(known[1], HELP.get(known[0])) : error;
}
