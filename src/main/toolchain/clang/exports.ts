import { ByteReader } from "../../../compiler/wasm/byte-reader.ts";
import { unsignedLeb128 } from "../../../compiler/wasm/leb128.ts";
import { EXTERNAL_KINDS, SECTION_IDS } from "../../../compiler/wasm/sections.ts";
import { sectionsOf } from "../base/module-sections.ts";
import { tryDecode } from "../base/try-decode.ts";

// From the WebAssembly tool conventions for linking.
const SYMBOL_TABLE = 8;
const KIND = { function: 0, data: 1, section: 3 } as const;
const FLAG = { weak: 0x1, local: 0x2, hidden: 0x4, undefined: 0x10, explicitName: 0x40 } as const;

/** What clang calls a `main`, with the names that have its declared parameters first. */
const MAINS = ["__main_argc_argv", "__original_main", "__main_void", "main"];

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
  const functions = definedFunctions(object);
  const names = functions
    .filter(({ flags }) => !(flags & (FLAG.local | FLAG.hidden)))
    .filter(({ name, flags }) => !MAINS.includes(name) && !(flags & FLAG.weak && isInline(name)))
    .map(({ name }) => name);
  const main = MAINS.find((name) => functions.some((symbol) => symbol.name === name));
  return main ? [...names, main] : names;
}

function definedFunctions(object: Uint8Array): { name: string; flags: number }[] {
  const section = sectionsOf(object).find(({ customName }) => customName === "linking")!;
  const reader = new ByteReader(object, section.start, section.end);
  reader.unsigned();
  while (!reader.done) {
    const [type, table] = [reader.byte(), reader.sized()];
    if (type !== SYMBOL_TABLE) continue;
    const symbols = table.list(() => {
      const [kind, flags] = [table.byte(), table.unsigned()];
      const isDefined = !(flags & FLAG.undefined);
      if (kind !== KIND.data) table.unsigned();
      const isNamed =
        kind === KIND.data || (kind !== KIND.section && (isDefined || flags & FLAG.explicitName));
      const name = isNamed ? table.name() : "";
      // Its segment, offset and size.
      for (let left = kind === KIND.data && isDefined ? 3 : 0; left > 0; left--) table.unsigned();
      return kind === KIND.function && isDefined ? [{ name, flags }] : [];
    });
    return symbols.flat();
  }
  return [];
}

export interface Renamed {
  readonly bytes: Uint8Array;
  /** The symbol of each export whose name has changed. */
  readonly symbols: ReadonlyMap<string, string>;
}

/**
 * Exports each function under its name as written, such as `image::blur`. Overloads keep their parameters, and
 * constructors and operators are dropped. The linker has put demangled names in the name section.
 */
export function renameExports(bytes: Uint8Array): Renamed {
  const module = tryDecode(bytes);
  const symbols = new Map<string, string>();
  if (!module) return { bytes, symbols };
  const named = module.exports.flatMap((item) => {
    const isFunction = item.kind === "function";
    if (isFunction && item.name.startsWith("_Z"))
      return readSignature(module.functions[item.index]!.name).map((names) => ({ item, ...names }));
    const name = isFunction && MAINS.includes(item.name) ? "main" : item.name;
    return { item, name, signature: name };
  });
  const entries = named.flatMap(({ item, name, signature }) => {
    const isOverloaded = named.some((other) => other.item !== item && other.name === name);
    const exported = isOverloaded ? signature : name;
    if (exported !== item.name) symbols.set(exported, item.name);
    const text = Buffer.from(exported);
    const kind = EXTERNAL_KINDS.indexOf(item.kind);
    return [...unsignedLeb128(text.length), ...text, kind, ...unsignedLeb128(item.index)];
  });

  const payload = [...unsignedLeb128(named.length), ...entries];
  const sections = sectionsOf(bytes);
  const index = sections.findIndex(({ id }) => id === SECTION_IDS.export);
  const section = Uint8Array.from([SECTION_IDS.export, ...unsignedLeb128(payload.length), ...payload]);
  const [before, after] = [bytes.subarray(0, sections[index - 1]!.end), bytes.subarray(sections[index]!.end)];
  return { bytes: Buffer.concat([before, section, after]), symbols };
}

/** Splits `void image::scale<float>(float*)`. Only a template's has a result type, and a wrapper's has a suffix. */
function readSignature(demangled: string): { name: string; signature: string }[] {
  const plain = demangled.replace(/ ?\(?\.command_export\)?$|\[abi:\w+\]/g, "");
  const [, name, parameters] = /^(?:[^(]*? )??([\w:]+(?:<[^(]*>)?)(\(.*)$/.exec(plain) ?? [];
  const isSpecial = /\boperator\b|\b(\w+)::~?\1\(|thunk to /.test(plain);
  return name && !isSpecial ? [{ name, signature: name + parameters }] : [];
}
