// Nothing compiles an experiment's kernels until the user asks. Until then, a plain search of their text gives the
// forms names to show. It decides nothing: once a kernel has compiled, its own description takes over.
import type { KernelStep } from "../../../experiment/schema.ts";
import { languageOf } from "../../../protocol/source.ts";

export interface SourceNames {
  /** Empty unless there is exactly one for each of the step's arguments. */
  readonly parameters: readonly (string | undefined)[];
  readonly bindings: Readonly<Record<string, string | undefined>>;
}

const LONGEST_SOURCE = 200_000;

/** Each finds a function's name and its parameters. */
const C_FUNCTION =
  /^(?![^\n(]*\b(?:static|__device__|inline)\b)[^\n(#=]{0,200}?\b(?!(?:if|for|while|switch)\b)(\w+)\s*\(([^(){};]{0,2000})\)\s*\{/gm;
const RUST_FUNCTION = /\bpub\b[^\n(]{0,40}\bfn\s+(\w+)\s*\(([^(){}]{0,2000})\)/g;
const SCRIPT_FUNCTION = /\bexport\s+function\s+(\w+)\s*\(([^(){}]{0,2000})\)/g;
const WAT_FUNCTION = /\(func\s*(?:\$(\S+)\s*)?(?:\(export\s+"([^"]*)"\)\s*)?((?:\(param[^()]*\)\s*)+)/g;
const BLOCK = /\blayout\s*\(([^()]{0,300})\)([^;{}]{0,300})(?:\{([^{}]{0,4000})\}\s*(\w*))?/g;
const REGISTER = /(\w+)\s*(?:\[\w*]\s*)?:\s*register\s*\(\s*[a-z](\d+)\s*(?:,\s*space(\d+)\s*)?\)/g;

/** `code` has no comments. */
export function findSourceNames(code: string, { kernel, entry, args = [] }: KernelStep): SourceNames {
  const language = languageOf(kernel);
  const text = code.slice(0, LONGEST_SOURCE);
  if (language === "hlsl") {
    const registers = Array.from(
      text.matchAll(REGISTER),
      ([, name, binding, set = 0]) => [`${set}:${binding}`, name!] as const,
    );
    // Registers whose numbers collide are renumbered.
    const isPlain = new Set(registers.map(([slot]) => slot)).size === registers.length;
    return { parameters: [], bindings: isPlain ? Object.fromEntries(registers) : {} };
  }
  const { lists, bindings } =
    language === "glsl" ? readGlsl(text) : { lists: readFunctions(text, kernel, entry), bindings: {} };
  const fitting = lists.filter((names) => names.length === args.length);
  return { parameters: fitting.length === 1 ? fitting[0]! : [], bindings };
}

function readFunctions(text: string, kernel: string, entry: string | undefined): string[][] {
  const language = languageOf(kernel);
  const isEntry = (name: string | undefined): boolean =>
    entry === undefined || name === entry.replace(/[(<].*/, "").replace(/.*::/, "");
  if (language === "wat") {
    return [...text.matchAll(WAT_FUNCTION)]
      .filter(([, id, name]) => (name !== undefined || entry !== undefined) && isEntry(name ?? id))
      .map(([, , , list]) => Array.from(list!.matchAll(/\(param\s+\$(\S+)/g), ([, name]) => name!));
  }
  const pattern =
    language === "rust" ? RUST_FUNCTION : language === "assemblyscript" ? SCRIPT_FUNCTION : C_FUNCTION;
  return [...text.matchAll(pattern)]
    .filter(([, name]) => isEntry(name))
    .map(([, , list]) =>
      list!.split(/,(?![^<>]*>)/).flatMap((parameter) => {
        const name = (pattern === C_FUNCTION ? /(\w+)\s*(?:\[[^=]*)?$/ : /(\w+)\s*:/).exec(
          parameter.slice(0, 200).replace(/=.*/s, "").trim(),
        )?.[1];
        const isSlice =
          language === "rust" && /:\s*&(?:'\w+\s*)?(?:mut\s*)?\[(?!.*;[^\]]*]\s*$)/s.test(parameter);
        return name === undefined ? [] : isSlice ? [name, `${name}.len`] : [name];
      }),
    );
}

function readGlsl(text: string): { lists: string[][]; bindings: Record<string, string> } {
  const [lists, bindings]: [string[][], Record<string, string>] = [[], {}];
  for (const [, qualifiers = "", head = "", body, instance] of text.matchAll(BLOCK)) {
    const members = (body ?? "").split(";").flatMap(readMembers);
    if (/\bpush_constant\b/.test(qualifiers))
      lists.push(
        members.flatMap(({ name, lanes }) =>
          lanes ? [..."xyzw".slice(0, lanes)].map((lane) => `${name}.${lane}`) : name,
        ),
      );
    const binding = /\bbinding\s*=\s*(\d+)/.exec(qualifiers)?.[1];
    const set = /\bset\s*=\s*(\d+)/.exec(qualifiers)?.[1] ?? 0;
    const name =
      instance || (members.length === 1 ? members[0]!.name : /(\w+)\s*(\[\w*]\s*)?$/.exec(head)?.[1]);
    if (binding && name) bindings[`${set}:${binding}`] = name;
  }
  return { lists, bindings };
}

function readMembers(declaration: string): { name: string; lanes: number }[] {
  const lanes = Number(/vec([234])\b/.exec(declaration)?.[1] ?? 0);
  const declarators = declaration
    .slice(0, 500)
    .replace(/\([^()]*\)|\[[^[\]]*]/g, "")
    .split(",");
  return declarators
    .flatMap((part) => /(\w+)$/.exec(part.trim())?.[1] ?? [])
    .map((name) => ({ name, lanes }));
}
