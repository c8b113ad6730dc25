import type { Declaration } from "./declarations.ts";
import { isKernel } from "./device-code.ts";
import { closerOf, listAt, spell, type Token } from "./tokens.ts";

const DEFAULT_BLOCK = 256;
const LITERAL = /^(\d\w*|true|false|float|double|int|unsigned|short|char|long|(__)?half|u?int\d+_t|[<>,-])$/;

/** The last name before any template arguments, as `scale` is in `image::scale<float>`. */
function nameIn(entry: readonly Token[]): number {
  const angle = entry.findIndex(({ word }) => word === "<");
  return (angle < 0 ? entry.length : angle) - 1;
}

/** The file's kernels, by the names that a step can give them. */
export class Kernels {
  private readonly all: readonly Declaration[];

  constructor(
    declarations: readonly Declaration[],
    private readonly tokens: readonly Token[],
  ) {
    this.all = declarations.filter(isKernel);
  }

  /** A template is listed once for each instance that the file shows, or else with likely arguments. */
  get entries(): string[] {
    const names = this.all
      .filter(({ hasBody }) => hasBody)
      .flatMap((kernel) => this.argumentsOf(kernel).map((each) => kernel.scope + kernel.names[0] + each));
    return [...new Set(names)];
  }

  /** The declarations of the kernel that `entry` names, which may leave out its namespaces. */
  named(entry: readonly Token[]): Declaration[] {
    const path = `::${spell(entry.slice(0, nameIn(entry) + 1))}`;
    const found = this.all.filter(({ scope, names }) => `::${scope}${names[0]}`.endsWith(path));
    const exact = found.filter(({ scope, names }) => `::${scope}${names[0]}` === path);
    const chosen = exact.length > 0 ? exact : found;
    const isOne = chosen.every(({ scope }) => scope === chosen[0]!.scope);
    return isOne && chosen.some(({ hasBody }) => hasBody) ? chosen : [];
  }

  /** C++ for the kernel. A template that is named without arguments gets those of the file's only instance, if it has one. */
  expression(kernel: Declaration, entry: readonly Token[]): string {
    const given = entry.slice(nameIn(entry) + 1).map(({ text }) => text);
    const shown = given.length === 0 && kernel.templateParameters ? this.instancesOf(kernel) : [];
    const only = shown.length === 1 ? shown[0]!.replace(/(?<!long )\blong\b(?! long)/g, "long long") : "<>";
    const rest = given.length > 0 ? given.join(" ") : kernel.templateParameters ? only : "";
    return `::${kernel.scope}${kernel.names[0]}${rest}`;
  }

  /** The block that the file launches the kernel with, or else its `__launch_bounds__`, where those are plain numbers. */
  blockOf(kernel: Declaration): number[] | undefined {
    const { tokens } = this;
    const launch = tokens.findIndex(
      ({ word }, index) =>
        word === "<<<" &&
        tokens.slice(Math.max(0, index - 12), index).some((each) => each.word === kernel.names[0]),
    );
    const end = tokens.findIndex(({ word }, index) => index > launch && word === ">");
    const sizes = launch < 0 ? [] : tokens.slice(launch + 1, end);
    const [, block] = listAt([{ ...tokens[0]!, word: "(" }, ...sizes, { ...tokens[0]!, word: ")" }], 0);
    const bounds = kernel.tokens.findIndex(({ word }) => word === "__launch_bounds__");
    return (
      this.numbersIn(block, launch) ??
      (bounds < 0 ? undefined : this.numbersIn(listAt(kernel.tokens, bounds + 1)[0], 0))
    );
  }

  /** Reads `256` and `dim3(16, 16)`, and a name that was last given such a value before the token `end`. */
  private numbersIn(value: readonly Token[] | undefined, end: number): number[] | undefined {
    const { tokens } = this;
    if (value?.length === 1 && value[0]!.isName) {
      const at = tokens.findLastIndex(
        ({ word }, index) =>
          index < end && word === value[0]!.word && /^[=({]$/.test(tokens[index + 1]!.word),
      );
      if (at < 0) return undefined;
      if (tokens[at + 1]!.word !== "=")
        return this.numbersIn(tokens.slice(at + 1, closerOf(tokens, at + 1) + 1), at);
      const stop = tokens.findIndex(({ word }, index) => index > at && word === ";");
      return this.numbersIn(tokens.slice(at + 2, stop), at);
    }
    const open = value?.[0]?.word === "dim3" ? 1 : 0;
    if (value && /^[({]$/.test(value[open]?.word ?? "") && closerOf(value, open) === value.length - 1) {
      const items = listAt(value, open).map((item) => this.numbersIn(item, end)?.[0] ?? 0);
      return items.length > 0 && items.length <= 3 && !items.includes(0) ? items : undefined;
    }
    return value?.length === 1 && /^[1-9]\d{0,3}u?$/i.test(value[0]!.word)
      ? [parseInt(value[0]!.word)]
      : undefined;
  }

  private argumentsOf(kernel: Declaration): string[] {
    if (kernel.templateArguments) return [spell(kernel.templateArguments)];
    if (!kernel.templateParameters) return [""];
    const shown = this.instancesOf(kernel);
    if (shown.length > 0) return shown;
    const required = kernel.templateParameters.filter((item) => !item.some(({ word }) => word === "="));
    return [`<${required.map(likelyArgument).join(", ")}>`];
  }

  private instancesOf({ names: [name] }: Declaration): string[] {
    const { tokens } = this;
    const found = tokens.flatMap(({ word }, index) => {
      if (word !== name || tokens[index + 1]?.word !== "<") return [];
      const list = tokens.slice(index + 1, closerOf(tokens, index + 1) + 1);
      return list.length > 2 && list.every((each) => LITERAL.test(each.word)) ? spell(list) : [];
    });
    return [...new Set(found)];
  }
}

function likelyArgument(parameter: readonly Token[]): string {
  const words = parameter.map(({ word }) => word);
  if (words[0] === "typename" || words[0] === "class") return "float";
  if (words.includes("bool")) return "false";
  return /^(block_?(size|dim)?|n?(um)?_?threads\w*)$/i.test(words.at(-1) ?? "") ? `${DEFAULT_BLOCK}` : "16";
}

/** Empty for one that has no name. */
export function parameterNamesOf({ parameters = [] }: Declaration): string[] {
  return parameters.map((tokens) => {
    const end = tokens.findIndex(({ word }) => word === "=" || word === "[");
    const names = (end < 0 ? tokens : tokens.slice(0, end)).filter(({ isName }) => isName);
    return names.length > 1 ? names.at(-1)!.word : "";
  });
}
