/** Compares random modules on real devices with Node's WebAssembly: `npm run differential`. */
import { Command } from "commander";
import type { DeviceClient } from "../../src/main/device/client.ts";
import { runCommand, wholeNumber, type DeviceOptions } from "../conformance/command-line.ts";
import { chooseDevices, runOnDevice } from "../conformance/devices.ts";
import type { Forced } from "../conformance/forcing.ts";
import { assemble, disassemble } from "../conformance/wat.ts";
import { print } from "./code.ts";
import { findDifference } from "./compare.ts";
import { shrink } from "./shrink.ts";
import { makeTrial } from "./trial.ts";

interface Options extends DeviceOptions {
  readonly count: number;
  readonly first: number;
  readonly seed?: number;
}

const PROGRESS_EVERY = 500;

/** Prints one seed's module, shrunk if it fails. */
async function replay({ api }: DeviceClient, seed: number, force: Forced): Promise<boolean> {
  const trial = makeTrial(seed, force);
  const { program, options, withheld } = trial;
  const attempt = (code: typeof program.code): ReturnType<typeof findDifference> =>
    findDifference(api, { ...trial, program: { ...program, code } });
  const original = await attempt(program.code);
  const code = original
    ? await shrink(program.code, async (smaller) => (await attempt(smaller))?.kind === original.kind)
    : program.code;
  const difference = original && (await attempt(code));
  console.log(`${disassemble(assemble(print(code)))};; ${JSON.stringify({ ...options, withheld })}`);
  console.log(difference ? `${difference.kind}: ${difference.detail}` : "no difference");
  return !original;
}

async function check(
  { api }: DeviceClient,
  deviceName: string,
  seed: number,
  force: Forced,
): Promise<boolean> {
  const difference = await findDifference(api, makeTrial(seed, force));
  if (difference) console.log(`seed ${seed} on ${deviceName}: ${difference.kind}: ${difference.detail}`);
  return !difference;
}

const command = new Command("npm run differential --")
  .description("Runs random modules, each on one of the devices in turn, and compares them with Node.")
  .option("--count <count>", "how many modules", wholeNumber(1), 10_000)
  .option("--first <seed>", "the first module's seed", wholeNumber(0), 0)
  .option(
    "--seed <seed>",
    "run only this module, on every device, and print it, shrunk if it fails",
    wholeNumber(0),
  );

await runCommand(command, async () => {
  const { device: wanted, jobs, count, first, seed, force } = command.opts<Options>();
  const devices = await chooseDevices(wanted);
  let [done, failed] = [0, 0];
  const record = (agrees: boolean): void => {
    if (!agrees) failed++;
    if (++done % PROGRESS_EVERY === 0) console.error(`${done} of ${count} done, ${failed} differ`);
  };

  if (seed !== undefined) {
    for (const device of devices) {
      console.log(`;; seed ${seed} on ${device.name}`);
      await runOnDevice(device, 1, [seed], async (client) => record(await replay(client, seed, force)));
    }
    return failed === 0;
  }
  const seeds = Array.from({ length: count }, (_, index) => first + index);
  await Promise.all(
    devices.map((device, turn) => {
      const share = seeds.filter((each) => each % devices.length === turn);
      return runOnDevice(device, jobs, share, async (client, each) =>
        record(await check(client, device.name, each, force)),
      );
    }),
  );
  console.log(`${done} modules on ${devices.map(({ name }) => name).join(" and ")}: ${failed} differ`);
  return failed === 0;
});
