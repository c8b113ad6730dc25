import { type Command, InvalidArgumentError, Option } from "commander";
import { addDeviceOptions, type DeviceFlags, parseCount, parseSeconds } from "./options.ts";

export interface BenchFlags extends DeviceFlags {
  readonly explain: boolean;
  readonly minSamples?: number;
  readonly minTime?: number;
  readonly maxTime?: number;
  /** A fraction, as is `tolerance`. */
  readonly precision?: number;
  readonly sweep?: boolean;
  readonly tune?: boolean;
  readonly search?: boolean;
  readonly vary?: readonly string[];
  readonly resume?: boolean;
  readonly verify: boolean;
  readonly apply?: boolean;
  readonly against?: readonly string[];
  readonly step?: number;
  readonly baseline?: string;
  readonly tolerance?: number;
  readonly history?: boolean;
  readonly csv?: string;
  readonly trace?: string;
  readonly charts?: string;
}

const SWEEPING = ["sweep", "tune", "search", "vary", "resume", "apply"];

export function addBenchCommand(program: Command): void {
  const exclusive = (flags: string, description: string, others: string[]): Option =>
    new Option(flags, description).conflicts(others);
  addDeviceOptions(program.command("bench"))
    .description("profile an experiment; or sweep, tune or compare its variants")
    .argument("<file>", "an experiment, or a kernel to run on proposed buffers")
    .optionsGroup("Sampling:")
    .option("--min-samples <count>", "before the estimate may count as stable (default: 10)", parseCount)
    .option("--min-time <seconds>", "the same in time (default: 0.5; for a variant 0.2)", parseSeconds)
    .option(
      "--max-time <seconds>",
      "stop sampling after this long (default: 15; for a variant 1.5)",
      parseSeconds,
    )
    .option("--precision <percent>", "stable means an interval within this (default: 2)", parsePercent)
    .option("--no-explain", "skip the counts, the CPU's time and the device's peaks")
    .optionsGroup("Sweeping and tuning:")
    .addOption(
      exclusive("--sweep", "check and time every combination of the experiment's axes", ["tune", "apply"]),
    )
    .option("--tune", "find the fastest variant that gives the same output; with no axes, choose what to try")
    .addOption(exclusive("--search", "tune as if the experiment had no axes", ["sweep", "vary"]))
    .option(
      "--vary <axis>",
      "use these axes, such as workgroup=32..256 or define.TILE=8,16; may be repeated",
      collect,
    )
    .option("--resume", "go on with the same sweep that was stopped")
    .option("--no-verify", "do not check the original's output against the CPU first")
    .option("--apply", "tune, and write the winner into the file if it is faster")
    .optionsGroup("Comparing:")
    .addOption(
      exclusive(
        "--against <file-or-setting>",
        "time it in turns with another experiment, kernel, or setting such as floats=fast; may be repeated",
        SWEEPING,
      ).argParser(collect),
    )
    .option("--step <number>", "the step whose kernel --against replaces (default: 1)", parseCount)
    .addOption(
      exclusive("--baseline <file>", "exit with 1 if slower than this earlier --json output", [
        ...SWEEPING,
        "against",
      ]),
    )
    .option(
      "--tolerance <percent>",
      "how much slower than the baseline is allowed (default: 10)",
      parsePercent,
    )
    .addOption(
      exclusive("--history", "list earlier profiles, and run nothing", [...SWEEPING, "against", "baseline"]),
    )
    .optionsGroup("Exporting:")
    .option("--csv <file>", "write the results as a table")
    .addOption(
      exclusive("--trace <file>", "write the timeline as a Chrome trace, for Perfetto", [
        ...SWEEPING,
        "against",
        "history",
      ]),
    )
    .option("--charts <dir>", "write the charts there, as PNG")
    .action(async (file, flags) => (await import("./bench-command.ts")).benchCommand(file, flags));
}

function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

function parsePercent(text: string): number {
  if (!/^(\d+\.?\d*|\.\d+)%?$/.test(text)) throw new InvalidArgumentError("Give a percentage, such as 5.");
  return parseFloat(text) / 100;
}
