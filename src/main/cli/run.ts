import { mkdir } from "node:fs/promises";
import { resolve } from "node:path";
import type { RunReport } from "../../protocol/run.ts";
import { writeAtomically } from "../base/disk.ts";
import { within } from "../base/errors.ts";
import { expectFewBuilds } from "../base/tiering.ts";
import type { Job } from "../engine/engine.ts";
import { openExperiment } from "../engine/open-experiment.ts";
import { runOpenExperiment } from "../engine/run/run-experiment.ts";
import type { DeviceFlags } from "./options.ts";
import { EXIT_CODES, print, printJson, tellDiagnostics } from "./output.ts";
import { formatRun } from "./run-text.ts";
import { readDocument, withEngine } from "./with-engine.ts";

interface RunFlags extends DeviceFlags {
  readonly out?: string;
  readonly verify?: boolean;
  readonly races?: boolean;
  readonly memoryDump?: string;
}

export async function runCommand(file: string, flags: RunFlags): Promise<void> {
  expectFewBuilds();
  const report = await withEngine(flags, (job) => runAndSave(job, file, flags));
  if (flags.json) printJson(report);
  else print(formatRun(report));
  tellDiagnostics(report.diagnostics);
  if (!report.ok) process.exitCode = EXIT_CODES.check;
}

/** The files are written after a trap or a failed check too: that is when they are wanted most. */
async function runAndSave(job: Job, file: string, flags: RunFlags): Promise<RunReport> {
  const { device: choice, verify, races, out, memoryDump } = flags;
  const open = openExperiment(await readDocument(job, file));
  if (out !== undefined) await within({ file: out }, () => mkdir(out, { recursive: true }));
  const report = await runOpenExperiment(job, open, { device: choice, verify, races });

  const device = job.device(choice);
  if (memoryDump !== undefined) await writeAtomically(memoryDump, await device.memoryDump());
  for (const { name } of out === undefined ? [] : report.buffers) {
    await device.saveBuffer(name, resolve(out!, `${name}.bin`));
  }
  return report;
}
