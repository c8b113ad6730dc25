// `npm run bench`: runs the sections in sections/, and compares each figure with its target.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { Argument, Command, InvalidArgumentError, Option } from "commander";
import { parseCoarsening } from "../src/main/cli/options.ts";
import { DeviceClient } from "../src/main/device/client.ts";
import { type DeviceDescription, DeviceError } from "../src/protocol/device.ts";
import { Bench, type BenchOptions } from "./harness/bench.ts";

const SECTION_FOLDER = new URL("sections/", import.meta.url);
const SECTIONS = readdirSync(SECTION_FOLDER).map((file) => file.replace(/\.ts$/, ""));

async function main(names: readonly string[], options: BenchOptions & { device?: string }): Promise<void> {
  const aboutKernels =
    options.floats ?? options.kernel ?? options.coarsen ?? !(options.checks && options.tune);
  const usual = options.dump ? ["kernels", "gpus"] : aboutKernels ? ["kernels"] : SECTIONS;
  const chosen = names.length > 0 ? names : usual;
  const bench = new Bench(options, await findDevices(options.device));
  const machine = `${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}, ${process.platform}`;
  if (!options.json) console.log(machine);

  for (const name of chosen) {
    await bench.section(name, async () => {
      const section = (await import(new URL(`${name}.ts`, SECTION_FOLDER).href)) as {
        default: (bench: Bench) => Promise<void>;
      };
      await section.default(bench);
    });
  }

  const devices = bench.devices.map(({ name, type, driver }) => ({ name, type, driver }));
  if (options.json) console.log(JSON.stringify({ machine, devices, ...bench.results }, undefined, 2));
  if (bench.results.failures.length > 0) process.exitCode = 1;
}

async function findDevices(device: string | undefined): Promise<DeviceDescription[]> {
  const client = new DeviceClient({ device: /^\d+$/.test(device ?? "") ? Number(device) : device });
  try {
    if (device !== undefined) return [await client.api.describe()];
    return (await client.listDevices()).filter(({ unusable }) => !unusable);
  } catch (error) {
    if (!(error instanceof DeviceError)) throw error;
    return device === undefined ? [] : program.error(error.message, { exitCode: 3 });
  } finally {
    await client.dispose();
  }
}

function parseSeconds(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a positive number.");
}

const program: Command = new Command("npm run bench --")
  .description("Scoria's own benchmark. An option about kernels, with no section named, runs kernels alone.")
  .addArgument(new Argument("[sections...]", "what to run; everything by default").choices(SECTIONS))
  .option("--device <index-or-name>", "use one device; every device by default")
  .option("--kernel <names>", "only kernels whose name contains one of these, comma-separated", (text) =>
    text.split(","),
  )
  .addOption(new Option("--floats <mode>", "time this float mode only").choices(["device", "exact", "fast"]))
  .option("--no-checks", "time the kernels without trap checks only")
  .option("--no-tune", "leave out the tuned kernels, whose search takes most of the time")
  .option("--coarsen <n>", "coarsen every kernel by this, in place of tuning", parseCoarsening)
  .option("--seconds <number>", "the longest to time each kernel for", parseSeconds, 3)
  .option(
    "--dump <folder>",
    "write each kernel's SPIR-V and assembly there, and its twin's, without timing them",
  )
  .option("--json", "print the results as JSON")
  .action(main);

await program.parseAsync();
