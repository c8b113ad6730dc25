import { unsignedLeb128 } from "../../../compiler/wasm/leb128.ts";
import { EXTERNAL_KINDS, SECTION_IDS } from "../../../compiler/wasm/sections.ts";
import { encodeName, sectionsOf, withPayload } from "../base/module-sections.ts";
import { tryDecode } from "../base/try-decode.ts";
import { withPlainNames } from "./function-names.ts";
import { FLAG, readSymbols } from "./symbols.ts";

/** What clang calls a standard `main`, and the function with no parameters to export for it. The first found counts. */
const MAINS: ReadonlyMap<string, string> = new Map([
  ["__original_main", "__original_main"],
  ["__main_void", "__main_void"],
  ["__main_argc_argv", "__start_main"],
]);

/** `template void scale<float>(float *);`, as opposed to a template's definition. */
const INSTANTIATION = /^\s*template\s+[^<\s][^(;{]*?\b(\w+)\s*(?:<[^(;{]*>\s*)?\(/gm;

/**
 * The symbols of the functions that could be kernels. Inline functions and templates are weak, and most of them are the
 * library's, so of those only the templates that `text` instantiates explicitly count.
 */
export function kernelSymbols(object: Uint8Array, text: string): string[] {
  const templates = Array.from(text.matchAll(INSTANTIATION), ([, name = ""]) => `${name.length}${name}I`);
  const isInline = (name: string): boolean =>
    name.startsWith("_Z") && (/^_ZN?K?St/.test(name) || !templates.some((part) => name.includes(part)));
  const functions = readSymbols(object).filter(({ definesFunction }) => definesFunction);
  const names = functions
    .filter(({ flags }) => !(flags & (FLAG.local | FLAG.hidden)))
    .filter(
      ({ name, flags }) => name !== "main" && !MAINS.has(name) && !(flags & FLAG.weak && isInline(name)),
    )
    .map(({ name }) => name);
  const main = [...MAINS].find(([name]) => functions.some((symbol) => symbol.name === name));
  return main ? [...names, main[1]] : names;
}

export interface Renamed {
  readonly bytes: Uint8Array;
  /** The linker's name for each export. */
  readonly symbols: ReadonlyMap<string, string>;
}

/**
 * Exports each function under its name as written, such as `image::blur`. Overloads keep their parameters, and
 * constructors and operators are dropped.
 */
export function renameExports(linked: Uint8Array): Renamed {
  const bytes = withPlainNames(linked);
  const module = tryDecode(bytes);
  const symbols = new Map<string, string>();
  if (!module) return { bytes, symbols };
  const named = module.exports.flatMap((item) => {
    const isRenamed = item.kind === "function" && /^_Z|^__\w*main/.test(item.name);
    const names = isRenamed ? readSignature(module.functions[item.index]!.name) : [item.name, item.name];
    return names ? { item, name: names[0]!, signature: names[1]! } : [];
  });
  const entries = named.flatMap(({ item, name, signature }) => {
    const isOverloaded = named.some((other) => other.item !== item && other.name === name);
    const exported = isOverloaded ? signature : name;
    symbols.set(exported, item.name);
    return [...encodeName(exported), EXTERNAL_KINDS.indexOf(item.kind), ...unsignedLeb128(item.index)];
  });
  const section = sectionsOf(bytes).find(({ id }) => id === SECTION_IDS.export)!;
  return { bytes: withPayload(bytes, section, [...unsignedLeb128(named.length), ...entries]), symbols };
}

/** From `void image::scale<float>(float*)`, the name without and with its parameters. Only a template has a result type. */
function readSignature(demangled: string): string[] | undefined {
  const [, name, parameters = ""] = /^(?:[^(]*? )??([^\s(<]+(?:<[^(]*>)?)(\(.*)?$/.exec(demangled) ?? [];
  const isSpecial = /\boperator\b|\b(\w+)::~?\1\(|thunk to /.test(demangled);
  return name && !isSpecial ? [name, name + parameters] : undefined;
}
