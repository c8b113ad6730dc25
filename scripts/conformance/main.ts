/** Runs the WebAssembly test suite's scripts on real devices: `npm run conformance -- DIR`. */
import { Command, Option } from "commander";
import { readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import type { FloatMode } from "../../src/compiler/base/options.ts";
import { planBatches, type Batch } from "./batches.ts";
import { runCommand, type DeviceOptions } from "./command-line.ts";
import { chooseDevices, runOnDevice, type NamedDevice } from "./devices.ts";
import { FORCED } from "./forcing.ts";
import { judgeBatch } from "./judge.ts";
import { readScript } from "./script.ts";
import { Tally } from "./tally.ts";

interface Options extends DeviceOptions {
  readonly floats: FloatMode;
  readonly match?: string;
}

interface Task {
  readonly file: string;
  readonly batch: Batch;
}

function listScripts(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .filter((name) => name.endsWith(".wast"))
    .sort()
    .map((name) => join(path, name));
}

function planFile(path: string): Task[] {
  return readScript(path)
    .flatMap(planBatches)
    .map((batch) => ({ file: basename(path), batch }));
}

async function runTasks(
  device: NamedDevice,
  tasks: readonly Task[],
  { jobs, floats, force }: Options,
): Promise<Tally> {
  const tally = new Tally();
  await runOnDevice(device, jobs, tasks, async ({ api }, { file, batch }) => {
    if (process.stderr.isTTY) process.stderr.write(`\x1b[K${file}\r`);
    tally.add(
      file,
      batch.name,
      await judgeBatch(api, batch, { ...FORCED[force], floats, target: await api.target() }),
    );
  });
  return tally;
}

const command = new Command("npm run conformance --")
  .description("Runs the assert_return and assert_trap commands of modules that have no imports.")
  .argument("<paths...>", ".wast files, or folders of them")
  .option("--match <pattern>", "only the files whose names match this regular expression")
  .addOption(new Option("--floats <mode>").choices(["exact", "device", "fast"]).default("exact"));

await runCommand(command, async () => {
  const options = command.opts<Options>();
  const pattern = new RegExp(options.match ?? "");
  const paths = command.args.flatMap(listScripts).filter((path) => pattern.test(basename(path)));
  const tasks = paths.flatMap(planFile);
  if (tasks.length === 0) throw new Error("no .wast file with a command to run was found");
  const devices = await chooseDevices(options.device);
  const tallies = await Promise.all(devices.map((device) => runTasks(device, tasks, options)));
  console.log(
    tallies.map((tally, index) => `${devices[index]!.name}, floats ${options.floats}\n${tally}`).join("\n\n"),
  );
  return tallies.every(({ conforms }) => conforms);
});
