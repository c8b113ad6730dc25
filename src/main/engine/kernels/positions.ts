import type { Note } from "../../../compiler/base/compiled-kernel.ts";
import type { Position } from "../../../compiler/base/errors.ts";
import { CompileError } from "../../../compiler/base/errors.ts";
import type { Diagnostic, Place } from "../../../protocol/diagnostic.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { locate } from "../../../protocol/source.ts";
import type { BuiltKernel } from "../../toolchain/base/types.ts";

type Built = Pick<BuiltKernel, "lines" | "inputs">;

/**
 * The source of the first position that is in the user's own files, so that a fault inside a header or a
 * standard library is marked at the call to it. With no line table, it is just the kernel's file.
 */
export function placeInSource({ lines, inputs }: Built, ...positions: Position[]): Place {
  const locations = positions.flatMap(({ offset }) => locate(lines, offset) ?? []);
  const best = locations.find(({ file }) => inputs.includes(file)) ?? locations[0];
  return best ? { ...best, column: best.column || undefined } : { file: inputs[0] };
}

export function describePosition({ functionName, offset }: Position): string {
  const where = `at offset 0x${offset.toString(16)}`;
  return functionName === undefined ? where : `in ${functionName}, ${where}`;
}

/** Several places in a library can share the user's line, and then one note stands for them. */
export function noteDiagnostics(built: Built, notes: readonly Note[]): Diagnostic[] {
  const placed = notes.map((note) => noteDiagnostic(built, note));
  return [...new Map(placed.map((note) => [JSON.stringify(note), note])).values()];
}

function noteDiagnostic(built: Built, { kind, message, position, callers }: Note): Diagnostic {
  const severity = kind === "warning" || kind === "not-coarsened" ? "warning" : "note";
  return { severity, ...diagnosticAt(built, message, position, callers) };
}

/** Runs `work` on a kernel's bytes, and points the compiler's refusal at the kernel's source. */
export async function inKernel<Result>(built: Built, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof CompileError) || !error.position) throw error;
    throw new ScoriaError({ ...diagnosticAt(built, error.message, error.position), help: error.help });
  }
}

function diagnosticAt(
  built: Built,
  message: string,
  position?: Position,
  callers: readonly Position[] = [],
): Diagnostic {
  if (!position) return { file: built.inputs[0], message };
  const place = placeInSource(built, position, ...callers);
  return { ...place, message, details: place.line === undefined ? [describePosition(position)] : undefined };
}
