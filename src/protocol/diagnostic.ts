import type { DebugStart } from "./debug.ts";

/** A place in a text file. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

/** A change of the experiment that puts a problem right. */
export interface Fix {
  /** For a button, such as "Convert to f32". */
  readonly label: string;
  /** Each sets a value in the experiment, or without `value` removes it. */
  readonly edits: readonly { readonly path: readonly (string | number)[]; readonly value?: unknown }[];
}

/** Something to tell the user: where, what, and what to do. */
export interface Diagnostic extends Place {
  /** `error` when absent. */
  readonly severity?: "error" | "warning" | "note";
  readonly message: string;
  /** Further lines, such as the invocations that trapped. */
  readonly details?: readonly string[];
  readonly help?: string;
  /** For a data race, how many times it was seen between its two lines. */
  readonly count?: number;
  readonly fix?: Fix;
  /** The step that it is about, as an index into `kernelSteps(experiment)`. */
  readonly step?: number;
  /** Where to start debugging it. A race has one for each of its two invocations. */
  readonly debug?: readonly DebugStart[];
  /** The driver may be at fault, so `scoria doctor` is worth running. */
  readonly suspectsDevice?: true;
}

/** Why a command failed. `cancelled` is the user's Stop, and `internal` a bug in Scoria. */
export type Failure = "check" | "input" | "device" | "cancelled" | "internal";

/** A failure that users see as diagnostics, with no stack trace. It keeps its class across the RPC. */
export class ScoriaError extends Error {
  override readonly name: string = "ScoriaError";
  readonly diagnostics: readonly Diagnostic[];

  constructor(
    problem: Diagnostic | readonly Diagnostic[],
    readonly failure: Failure = "input",
  ) {
    const diagnostics = "message" in problem ? [problem] : problem;
    super(diagnostics.map(formatDiagnostic).join("\n"));
    this.diagnostics = diagnostics;
  }
}

export function formatDiagnostic({
  file,
  line,
  column,
  severity,
  message,
  details,
  help,
}: Diagnostic): string {
  const place = [file, line, line === undefined ? undefined : column].filter((part) => part !== undefined);
  const heading = [place.join(":"), severity === "error" ? undefined : severity, message].filter(Boolean);
  const rest = [...(details ?? []), ...(help ? [`help: ${help}`] : [])];
  return [heading.join(": "), ...rest].join("\n  ");
}
