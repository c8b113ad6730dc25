import { isAbsolute, relative } from "node:path";
import { formatDiagnostic } from "../../protocol/diagnostic.ts";
import type { Diagnostic, Failure } from "../../protocol/diagnostic.ts";

export const EXIT_CODES: Readonly<Record<Failure, number>> = {
  check: 1,
  input: 2,
  device: 3,
  internal: 4,
  cancelled: 130,
};

/** Results go to standard output. */
export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** A `bigint` is written as a number, with all its digits. */
export function printJson(value: unknown): void {
  const mark = `bigint${Math.random().toString(36).slice(2)}:`;
  const text = JSON.stringify(
    value,
    (_, each: unknown) => (typeof each === "bigint" ? mark + String(each) : each),
    2,
  );
  process.stdout.write(`${text.replace(new RegExp(`"${mark}(-?\\d+)"`, "g"), "$1")}\n`);
}

/** Everything else goes to standard error. */
export function tell(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function tellDiagnostics(diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) {
    tell(
      formatDiagnostic({
        ...diagnostic,
        file: diagnostic.file === undefined ? "scoria" : shortPath(diagnostic.file),
      }),
    );
  }
  if (diagnostics.some(({ suspectsDevice }) => suspectsDevice))
    tell("To check the device and its driver, run `scoria doctor`.");
}

/** Tells why a command failed, and sets the exit code. */
export async function reportFailure(thrown: unknown, json: boolean): Promise<void> {
  const { diagnostics, failure, cause } = (await import("../base/errors.ts")).toScoriaError(thrown);
  tellDiagnostics(diagnostics);
  if (process.env.SCORIA_DEBUG) console.error(cause);
  if (json) printJson({ ok: false, failure, diagnostics });
  process.exitCode = EXIT_CODES[failure];
}

/** Relative to the working folder, if it is inside. */
export function shortPath(path: string): string {
  const way = relative(".", path);
  return way === "" || way.startsWith("..") || isAbsolute(way) ? path : way;
}

/** Aligns rows in columns. Those in `rightAligned` suit numbers. */
export function formatTable(
  rows: readonly (readonly string[])[],
  rightAligned: readonly number[] = [],
): string {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  const pad = (cell: string, column: number): string =>
    rightAligned.includes(column) ? cell.padStart(widths[column]!) : cell.padEnd(widths[column]!);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

/**
 * Replaces control characters, since a name from an untrusted file could hold terminal
 * escape sequences.
 */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");
}
