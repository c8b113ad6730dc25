// `npm run corpus`: runs realistic programs through `scoria run` with cold caches, and checks their answers and times.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { DeviceClient } from "../src/main/device/client.ts";
import { withoutDebugSections } from "../src/main/toolchain/base/module-sections.ts";
import { buildKernel } from "../src/main/toolchain/build.ts";
import { type DeviceDescription, DeviceError } from "../src/protocol/device.ts";
import { PROGRAMS } from "./catalog.ts";
import { runCold } from "./cold-run.ts";
import { mapOnEveryCore } from "./every-core.ts";
import { findFailures, medianSeconds, type Outcome } from "./judge.ts";
import { type Program, writeExperiment } from "./program.ts";
import { formatRow, HEADING } from "./table.ts";

interface Prepared extends Program {
  readonly experiment: string;
  readonly moduleBytes: number;
}

async function main(names: readonly string[], options: { device?: string; keep?: string }): Promise<void> {
  const programs = choosePrograms(names);
  const devices = await findDevices(options.device);
  const folder = options.keep ? resolve(options.keep) : mkdtempSync(join(tmpdir(), "scoria-corpus-"));
  mkdirSync(folder, { recursive: true });
  console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}, ${process.platform}`);
  try {
    const prepared = await prepareAll(programs, folder);
    for (const device of devices) report(runOn(device, prepared));
  } finally {
    if (!options.keep) rmSync(folder, { recursive: true, force: true });
  }
}

function choosePrograms(parts: readonly string[]): readonly Program[] {
  // ".c" must not pick ".cpp".
  const picks = (part: string, { name }: Program): boolean =>
    part.startsWith(".") ? name.endsWith(part) : name.includes(part);
  const unknown = parts.find((part) => !PROGRAMS.some((program) => picks(part, program)));
  if (unknown !== undefined) {
    const known = PROGRAMS.map(({ name }) => name).join(", ");
    command.error(`no program's name contains "${unknown}". They are ${known}`, { exitCode: 2 });
  }
  return PROGRAMS.filter((program) => parts.length === 0 || parts.some((part) => picks(part, program)));
}

/** This is not timed, so it uses every core. A program that cannot be prepared fails, and the others still run. */
async function prepareAll(programs: readonly Program[], folder: string): Promise<Prepared[]> {
  console.error("Working out the expected answers…");
  const prepared = await mapOnEveryCore(programs, async (program) => {
    try {
      const { bytes } = await buildKernel({ path: program.step.kernel });
      const experiment = await writeExperiment(program, folder);
      return [{ ...program, experiment, moduleBytes: withoutDebugSections(bytes).length }];
    } catch (error) {
      report([`${program.name}: ${(error as Error).message}`]);
      return [];
    }
  });
  return prepared.flat();
}

function runOn(device: DeviceDescription, programs: readonly Prepared[]): string[] {
  if (programs.length === 0) return [];
  console.log(`\n${device.name}\n${HEADING}`);
  const outcomes = programs.map(({ name, experiment, moduleBytes, budgetKiB }): Outcome => {
    const run = runCold(experiment, device.index);
    console.log(formatRow(name, moduleBytes, run));
    const { ok, diagnostics, steps } = run.report;
    const errors = diagnostics.filter(({ severity = "error" }) => severity === "error");
    const error = ok ? undefined : (errors[0]?.message ?? "failed");
    return { name, seconds: run.seconds, shaderBytes: steps?.[0]?.shaderBytes, budgetKiB, error };
  });
  const times = outcomes.map(({ seconds }) => seconds);
  const [median, longest, total] = [
    medianSeconds(outcomes),
    Math.max(...times),
    times.reduce((a, b) => a + b),
  ];
  console.log(`Median ${median.toFixed(1)} s, longest ${longest.toFixed(1)} s, ${total.toFixed(0)} s in all`);
  return findFailures(outcomes);
}

function report(failures: readonly string[]): void {
  for (const failure of failures) console.log(`FAILED ${failure}`);
  if (failures.length > 0) process.exitCode = 1;
}

async function findDevices(device: string | undefined): Promise<DeviceDescription[]> {
  const client = new DeviceClient({ device: /^\d+$/.test(device ?? "") ? Number(device) : device });
  try {
    // With no device at all, this says why.
    const chosen = await client.api.describe();
    return device === undefined ? (await client.listDevices()).filter(({ unusable }) => !unusable) : [chosen];
  } catch (error) {
    if (!(error instanceof DeviceError)) throw error;
    return command.error(error.message, { exitCode: 3 });
  } finally {
    await client.dispose();
  }
}

const command: Command = new Command("npm run corpus --")
  .description("Runs realistic programs with cold caches, and checks their answers and their times.")
  .argument("[names...]", "parts of names, such as sha or .rs; every program by default")
  .option("--device <index-or-name>", "use one device; every device by default")
  .option("--keep <folder>", "leave each program's experiment there, for scoria run")
  .action(main);

await command.parseAsync();
