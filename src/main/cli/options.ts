import type { Command } from "commander";
import { InvalidArgumentError } from "commander";
import type { Triple } from "../../compiler/base/target.ts";
import type { DeviceChoice } from "../../protocol/run.ts";
import type { Defines } from "../../protocol/source.ts";
import { DEFINE_NAME, DEFINE_TEXT } from "../../experiment/defines.ts";

export interface DeviceFlags {
  readonly json?: boolean;
  readonly device?: DeviceChoice;
  /** In seconds. */
  readonly timeout?: number;
  readonly validate?: boolean;
}

const FEATURES = ["int64", "float64", "int64Atomics", "storage8", "storage16"] as const;

export type Feature = (typeof FEATURES)[number];

/** The options of every command that runs kernels. */
export function addDeviceOptions(
  command: Command,
  {
    device = "as `scoria devices` lists it (default: the best)",
    timeout = "give up after this long, with exit code 3",
  }: { readonly device?: string; readonly timeout?: string } = {},
): Command {
  return command
    .option("--json", "print JSON")
    .option("--device <index-or-name>", device, parseDevice)
    .option("--timeout <seconds>", timeout, parseSeconds)
    .option("--validate", "turn on Vulkan's validation layer, and fail if it objects");
}

export function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (!(seconds > 0 && Number.isFinite(seconds)))
    throw new InvalidArgumentError("Give a number of seconds above 0.");
  return seconds;
}

export function parseCount(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

export function parseCoarsening(text: string): number {
  if (!/^([1-9]|1[0-6])$/.test(text)) throw new InvalidArgumentError("Give a whole number from 1 to 16.");
  return Number(text);
}

export function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError("Give a number from 0 to 65535.");
  return Number(text);
}

export function parseBytes(text: string): number {
  if (!/^\d{1,8}$/.test(text)) throw new InvalidArgumentError("Give a whole number of bytes.");
  return Number(text);
}

export function parseWorkgroup(text: string): Triple {
  if (!/^[1-9]\d{0,4}([,x×][1-9]\d{0,4}){0,2}$/.test(text)) {
    throw new InvalidArgumentError("Give one to three sizes, such as 128 or 8,8.");
  }
  const [x = 1, y = 1, z = 1] = text.split(/\D/).map(Number);
  return [x, y, z];
}

export function parseFeatures(text: string): Feature[] {
  return text.split(",").map((name) => {
    const feature = FEATURES.find((known) => known === name.trim());
    if (!feature) throw new InvalidArgumentError(`Choose among ${FEATURES.join(", ")}.`);
    return feature;
  });
}

export function collectDefine(text: string, defines: Defines = {}): Defines {
  const [, name = "", value = "true"] = /^([^=]*)(?:=(.+))?$/.exec(text) ?? [];
  const plain = value === "true" || value === "false" ? value === "true" : Number(value);
  const parsed = Number.isFinite(Number(plain)) ? plain : value;
  if (!DEFINE_NAME.test(name) || (typeof parsed === "string" && !DEFINE_TEXT.test(parsed))) {
    throw new InvalidArgumentError(
      "Write NAME=VALUE, where the value is a number, true, false, a name or a type.",
    );
  }
  return { ...defines, [name]: parsed };
}

function parseDevice(text: string): DeviceChoice {
  if (text.trim() === "") throw new InvalidArgumentError("Give an index or a part of a name.");
  return /^\d+$/.test(text) ? Number(text) : text;
}
