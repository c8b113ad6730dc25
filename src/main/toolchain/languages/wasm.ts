import { dirname, resolve } from "node:path";
import { CompileError } from "../../../compiler/base/errors.ts";
import { ByteReader } from "../../../compiler/wasm/byte-reader.ts";
import type { Section } from "../../../compiler/wasm/module.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { SourceFinder } from "../base/line-table.ts";
import { sectionsOf } from "../base/module-sections.ts";
import { readInput, readInputText } from "../base/read-input.ts";
import type { BuildRequest, Product } from "../base/types.ts";

/** The standard libraries of Rust, C and AssemblyScript, Rust's crates, and Scoria's headers. */
const LIBRARY_FILE =
  /(^|\/)(library\/(core|std|alloc|stdarch|panic_\w+)|\.cargo\/registry|rustc\/\w{40}|rust\/deps|~lib|lib\/clang|\w*-?sysroot|headers\/c)\/|(^|\/)scoria\.(h|rs)$/;

/** A module that the user built, with the line table of its DWARF or its source map, if it has one. */
export async function loadWasm(request: BuildRequest): Promise<Product> {
  const { path } = request;
  const bytes = await readInput(path);
  const sections = trySections(bytes);
  const named = (name: string): Section | undefined => sections.find(({ customName }) => customName === name);
  const link = named("sourceMappingURL");
  try {
    if (named(".debug_line")) {
      const { dwarfInfo } = await import("../debug-info/debug-info.ts");
      return { bytes, ...dwarfInfo(bytes, sourcesBeside(path)) };
    }
    if (!link) return { bytes };
    return {
      bytes,
      ...(await followSourceMap(request, new ByteReader(bytes, link.start, link.end).name(), bytes)),
    };
  } catch (error) {
    if (!(error instanceof CompileError || error instanceof ScoriaError)) throw error;
    const cause = error.message.replace(/^malformed WebAssembly: /, "");
    const message = `source lines are not known, because the debug information cannot be read: ${cause}`;
    return { bytes, warnings: [{ file: path, severity: "note", message }] };
  }
}

/** A damaged module is left for the compiler to refuse. */
function trySections(bytes: Uint8Array): Section[] {
  try {
    return sectionsOf(bytes);
  } catch (error) {
    if (error instanceof CompileError) return [];
    throw error;
  }
}

export function sourcesBeside(file: string): SourceFinder {
  return (name) => (LIBRARY_FILE.test(name.replaceAll("\\", "/")) ? undefined : resolve(dirname(file), name));
}

async function followSourceMap(
  { path, mayRead }: BuildRequest,
  url: string,
  bytes: Uint8Array,
): Promise<Partial<Product>> {
  const { sourceMapLines } = await import("../debug-info/source-map.ts");
  const inline = /^data:[^,]*;base64,(.*)/s.exec(url)?.[1];
  if (inline !== undefined) {
    const text = Buffer.from(inline, "base64").toString();
    return { lines: sourceMapLines(text, bytes, sourcesBeside(path)) };
  }
  // Nothing is fetched, and no other machine's share is opened: such a map is sought beside the module.
  const isRemote = /^(\w{2,}:|[/\\]{2})/.test(url);
  const file = resolve(dirname(path), isRemote ? url.replace(/.*[/\\]/s, "") : url);
  if (mayRead && !(await mayRead(file)))
    throw new CompileError("its source map is outside the served folder");
  const lines = sourceMapLines(await readInputText(file), bytes, sourcesBeside(file));
  return { lines, inputs: [path, file] };
}
