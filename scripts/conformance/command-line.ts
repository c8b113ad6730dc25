import { InvalidArgumentError, Option, type Command } from "commander";
import { FORCED, type Forced } from "./forcing.ts";

export interface DeviceOptions {
  readonly device?: readonly string[];
  readonly jobs: number;
  readonly force: Forced;
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) < least)
      throw new InvalidArgumentError(`Give a whole number from ${least}.`);
    return Number(text);
  };
}

/** Adds the options that choose devices, and runs the command. `action` says whether all was well. */
export async function runCommand(command: Command, action: () => Promise<boolean>): Promise<void> {
  command
    .option("--device <index-or-name...>", "the devices to run on (default: all)")
    .option("--jobs <count>", "processes for each device", wholeNumber(1), 1)
    .addOption(
      new Option("--force <strategy>", "use it for every module")
        .choices(Object.keys(FORCED))
        .default("nothing"),
    )
    .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
    .parse();
  try {
    process.exitCode = (await action()) ? 0 : 1;
  } catch (error) {
    console.error(`error: ${(error as Error).message}`);
    process.exitCode = 2;
  }
}
