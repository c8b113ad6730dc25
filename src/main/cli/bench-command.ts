import { mkdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { toCsv, toTrace } from "../../charts/exports.ts";
import type { Exportable } from "../../protocol/profile.ts";
import { writeAtomically } from "../base/disk.ts";
import { toScoriaError, within } from "../base/errors.ts";
import { chooseMode } from "./bench-modes.ts";
import type { BenchFlags } from "./bench.ts";
import { EXIT_CODES, print, printJson, tell, tellDiagnostics } from "./output.ts";
import { readDocument, withEngine } from "./with-engine.ts";

export async function benchCommand(file: string, flags: BenchFlags): Promise<void> {
  const mode = chooseMode(flags);
  const { result, json, lines, failure } = await withEngine(flags, async (job) =>
    mode(job, await readDocument(job, file), flags),
  );
  if (flags.json) printJson({ ok: failure === undefined, ...json });
  else print(lines.join("\n"));
  if (failure) {
    tell(`scoria: ${failure}`);
    process.exitCode = EXIT_CODES.check;
  }
  // The results are printed by now, so a file that cannot be written adds no second JSON document.
  await writeExports(result, basename(file), flags).catch((thrown: unknown) => {
    const error = toScoriaError(thrown);
    tellDiagnostics(error.diagnostics);
    process.exitCode = EXIT_CODES[error.failure];
  });
}

async function writeExports(
  result: Exportable,
  subject: string,
  { csv, trace, charts }: BenchFlags,
): Promise<void> {
  if (csv !== undefined) await writeAtomically(csv, toCsv(result));
  if (trace !== undefined && "profile" in result) await writeAtomically(trace, toTrace(result.profile));
  if (charts === undefined) return;
  const pictures = await (await import("./bench-charts.ts")).drawCharts(result, subject);
  await within({ file: charts }, () => mkdir(charts, { recursive: true }));
  for (const [name, bytes] of pictures) await writeAtomically(join(charts, name), bytes);
}
