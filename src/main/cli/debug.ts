import { type Command, InvalidArgumentError, Option } from "commander";
import type { BufferElement, SourceLine } from "../../protocol/debug.ts";
import { addDeviceOptions, type DeviceFlags, parseCount } from "./options.ts";

export interface DebugFlags extends DeviceFlags {
  /** These two count from 1. */
  readonly step?: number;
  readonly run?: number;
  /** An id, or x, y and z. */
  readonly invocation?: readonly number[];
  readonly line?: SourceLine;
  readonly if?: string;
  readonly print?: readonly string[];
  readonly limit: number;
  readonly trap?: boolean;
  readonly who?: BufferElement;
  readonly firstNan?: boolean;
  readonly firstInfinity?: boolean;
  readonly watch?: string;
  readonly before?: boolean;
  readonly out?: string;
}

/** Each question, and the options that go with it. With none of these, the question is what an invocation does. */
const QUESTIONS = {
  trap: ["step", "invocation", "print"],
  who: [],
  firstNan: ["print"],
  firstInfinity: ["print"],
  watch: ["step", "run", "line", "before", "out"],
} as const satisfies Partial<Record<keyof DebugFlags, readonly (keyof DebugFlags)[]>>;
const DETAILS = ["step", "run", "invocation", "line", "if", "print", "before", "out"];

export function addDebugCommand(program: Command): void {
  const question = (name: keyof typeof QUESTIONS, flags: string, description: string): Option => {
    const allowed: readonly string[] = [name, ...QUESTIONS[name]];
    return new Option(flags, description).conflicts(
      [...Object.keys(QUESTIONS), ...DETAILS].filter((other) => !allowed.includes(other)),
    );
  };
  addDeviceOptions(program.command("debug"))
    .description(
      "follow an invocation on the CPU, or find where a value came from; shaders cannot be debugged",
    )
    .argument("<file>", "an experiment, or a kernel to run on proposed buffers")
    .option("--invocation <id-or-x,y,z>", "the one to follow (default: 0)", parseInvocation)
    .option("--line <[file:]line>", "show its variables each time it is about to run this line", parseLine)
    .option("--if <condition>", "with --line, only where this holds")
    .option("--print <expression>", "also show this; may be repeated", (text, earlier: string[] = []) => [
      ...earlier,
      text,
    ])
    .option("--limit <count>", "show no more stops than this", parseCount, 10_000)
    .option("--step <number>", "the step, counted from 1 (default: 1)", parseCount)
    .option("--run <number>", "which of a repeated step's runs, counted from 1 (default: 1)", parseCount)
    .addOption(question("trap", "--trap", "show the calls and variables where the step first traps"))
    .addOption(
      question("who", "--who <buffer:index>", "list every write to an element").argParser(parseElement),
    )
    .addOption(
      question("firstNan", "--first-nan", "find the operation that first made a NaN from other values"),
    )
    .addOption(question("firstInfinity", "--first-infinity", "the same for an infinity"))
    .addOption(
      question("watch", "--watch <expression>", "give its value in every invocation, once --line has run"),
    )
    .option("--before", "with --watch, when the line is about to run")
    .option("--out <file>", "with --watch, write the values as .csv, .json, .npy, .png or .bin")
    .action(async (file, options) => (await import("./debug-command.ts")).debugCommand(file, options));
}

function parseInvocation(text: string): number[] {
  if (!/^\d{1,10}(,\d{1,10}){0,2}$/.test(text))
    throw new InvalidArgumentError("Give an id from 0, or coordinates such as 12,7.");
  return text.split(",").map(Number);
}

function parseLine(text: string): SourceLine {
  const [, file, line] = /^(?:(.+):)?([1-9]\d{0,8})$/.exec(text) ?? [];
  if (!line) throw new InvalidArgumentError("Give a line such as 12, or blur.h:12.");
  return { file, line: Number(line) };
}

function parseElement(text: string): BufferElement {
  const [, buffer, index] = /^(.+):(\d{1,15})$/.exec(text) ?? /^(.+)\[(\d{1,15})\]$/.exec(text) ?? [];
  if (!buffer) throw new InvalidArgumentError("Give a buffer and an element's index, such as out:42.");
  return { buffer, index: Number(index) };
}
