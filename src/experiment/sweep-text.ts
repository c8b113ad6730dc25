import { suggestWord } from "./closest-word.ts";
import { DataError } from "./data/errors.ts";
import { type AxisKind, type AxisValue, type SweepAxis, sweepSchema } from "./sweep.ts";

/** An axis whose values are still to be given. */
export type AxisHead = { readonly vary: AxisKind } & Record<string, unknown>;

const COUNTS = "whole numbers, such as 4096, 2^20, or 16..256 for each doubling";

const EXPECTED: Readonly<Record<AxisKind, string>> = {
  size: COUNTS,
  workgroup: "shapes, such as 64, 8x8 or 32..256",
  coarsen: "whole numbers from 1 to 16, such as 4 or 1..16",
  constants: "on or off",
  argument: "numbers, such as 0.5, 2^10 or 1..64",
  field: "numbers, such as 0.5, 2^10 or 1..64",
  define: "numbers, such as 8, 2^10 or 4..32",
  floats: "device, exact or fast",
  checks: "on or off",
  memoryType: "memory type indices from 0 to 31",
  device: "device indices or names",
};

/** For each step, the names of its kernel's parameters, as far as they are known. */
export type ParameterNames = readonly (readonly (string | undefined)[])[];

/** Such as `workgroup`, `TILE` or `gain (step 1)`. An argument with no one name is `argument 2`. */
export function axisLabel(axis: SweepAxis, names: ParameterNames = []): string {
  const step = "step" in axis && axis.step !== undefined ? ` (step ${axis.step})` : "";
  if (axis.vary === "field") return `${axis.buffer}.${axis.cell.replace(/^0\./, "")}`;
  if (axis.vary === "define") return axis.name + step;
  if (axis.vary === "argument") {
    const lists = axis.step === undefined ? names : names.slice(axis.step - 1, axis.step);
    const [name, ...others] = new Set(lists.flatMap((list) => list.slice(axis.index, axis.index + 1)));
    if (!name || others.length > 0) return `argument ${axis.index}${step}`;
    return (Object.hasOwn(EXPECTED, name) ? `argument ${name}` : name) + step;
  }
  return axis.vary === "memoryType" ? "memory type" : axis.vary + step;
}

export function formatAxisValue(value: AxisValue): string {
  if (typeof value === "boolean") return value ? "on" : "off";
  return Array.isArray(value) ? value.join("×") : String(value);
}

/** Reads `[+]NAME[@STEP]=VALUE,…`, such as `define.TILE=8,16` or `+workgroup@2=8x8,16x16`. A plus links it. */
export function parseAxis(text: string): SweepAxis {
  const [, isLinked, buffer, name, numbers = ""] = /^(\+)?field\.([^.=]+)\.([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name) {
    const cell = /^\d|@/.test(name) ? name : `0.${name}`;
    return withValues({ vary: "field", buffer, cell, linked: isLinked !== undefined }, numbers);
  }
  const [, plus, word = "", detail, step, values = ""] =
    /^(\+)?(\w+)(?:\.(\w+))?(?:@(\d+))?=(.*)$/s.exec(text) ?? [];
  const kind = word === "perThread" ? "define" : word;
  const needsDetail = kind === "define" || kind === "argument";
  if (!Object.hasOwn(EXPECTED, kind) || kind === "field" || needsDetail !== (detail !== undefined)) {
    const forms =
      "size, workgroup, coarsen, constants, argument.INDEX, field.BUFFER.NAME, define.NAME, perThread.NAME, floats, checks, memoryType or device";
    const guess = needsDetail || kind === "field" ? undefined : suggestWord(kind, Object.keys(EXPECTED));
    const help = guess ?? `write NAME=VALUES, where NAME is ${forms}`;
    throw new DataError(`"${text}" is not a setting that can be varied`, help);
  }
  const head: AxisHead = {
    vary: kind as AxisKind,
    ...(kind === "define" && { name: detail }),
    ...(word === "perThread" && { perThread: true }),
    ...(kind === "argument" && { index: Number(detail) }),
    ...(step !== undefined && { step: Number(step) }),
  };
  return { ...withValues(head, values), ...(plus && { linked: true }) };
}

/** Gives an axis the values in a comma-separated text. */
export function withValues({ linked, ...head }: AxisHead, text: string): SweepAxis {
  const values = text.split(",").flatMap((word) => parseValues(head.vary, word.trim()));
  const { data, error } = sweepSchema.safeParse([{ ...head, values }]);
  if (data) return { ...data[0]!, ...(linked === true && { linked }) };
  const [, field] = error.issues[0]!.path;
  if (field === "values" && head["perThread"])
    throw new DataError(`the elements for each thread are ${COUNTS}`);
  if (field === "values") throw new DataError(`${head.vary} takes ${EXPECTED[head.vary]}`);
  if (field === undefined) throw new DataError(`${head.vary} cannot be set for one step alone`);
  throw new DataError(`${head.vary} has a bad ${String(field)}: ${error.issues[0]!.message}`);
}

function parseValues(kind: AxisKind, word: string): unknown[] {
  switch (kind) {
    case "floats":
      return [word];
    case "checks":
    case "constants":
      return [["on", "true"].includes(word) || (["off", "false"].includes(word) ? false : word)];
    case "device":
      return [/^\d+$/.test(word) ? Number(word) : word];
    case "workgroup":
      return word.includes("..")
        ? parseNumbers(word).map((size) => [size])
        : [word.split(/[x×]/).map(parseNumber)];
    default:
      return parseNumbers(word);
  }
}

function parseNumbers(word: string): number[] {
  const [first = NaN, last, ...rest] = word.split("..").map(parseNumber);
  if (last === undefined) return [first];
  if (rest.length > 0 || !(first > 0 && last >= first && last < Infinity)) return [NaN];
  return Array.from({ length: Math.floor(Math.log2(last / first)) + 1 }, (_, power) => first * 2 ** power);
}

function parseNumber(word: string): number {
  const [base = NaN, power = 1, ...rest] = word.split("^").map((part) => (part.trim() ? Number(part) : NaN));
  return rest.length > 0 ? NaN : base ** power;
}
