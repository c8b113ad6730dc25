// This folder drives the AssemblyScript compiler in memory, and adapts its output for use as a kernel.
// The built product runs the copy that scripts/build-assemblyscript.ts makes.
import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import asc, { type DiagnosticMessage } from "assemblyscript/asc";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { HEADERS } from "../base/headers.ts";
import { withoutDebugSections } from "../base/module-sections.ts";
import { readInputText } from "../base/read-input.ts";
import { TextPositions } from "../base/text-positions.ts";
import type { Product } from "../base/types.ts";
import { sourceMapLines } from "../debug-info/source-map.ts";
import { renumberLocals } from "./locals.ts";
import { KernelTransform } from "./transform.ts";

export interface Compilation {
  /** Absent when there are errors. */
  readonly product?: Product;
  readonly diagnostics: readonly Diagnostic[];
  readonly imported: readonly string[];
}

// prettier-ignore
const FLAGS = [
  "--debug", "--sourceMap", "--outFile", "kernel.wasm", "--enable", "simd,threads",
  // An invocation's memory ends with it, so nothing is collected. With no `abort`, a failed check is a trap.
  "--runtime", "stub", "--use", "abort=",
];

const INLINE_FUNCTION = /@inline(?=\s+(export\s+)?function\b)/g;

const SEVERITIES: Readonly<Record<number, "warning" | "error">> = { 2: "warning", 3: "error" };

/** Compiles on this thread. */
export async function compileAssemblyScript(
  text: string,
  path: string,
  optimises: boolean,
): Promise<Compilation> {
  asc.libraryFiles["scoria/index"] ??= await readInputText(join(HEADERS, "assemblyscript", "scoria.ts"));
  const folder = dirname(path);
  // The compiler insists on the extension's case, and would read a leading dash as a flag.
  const entry = `./${basename(path).replace(/\.ts$/i, ".ts")}`;
  const fileOf = (name: string): string =>
    resolve(folder, name) === resolve(folder, entry) ? path : resolve(folder, name);
  const texts = new Map([[path, text]]);
  const outputs = new Map<string, string | Uint8Array>();
  const messages: DiagnosticMessage[] = [];
  const transform = new KernelTransform(!optimises);

  const { error } = await asc.main([entry, ...(optimises ? ["-O3"] : []), ...FLAGS], {
    stdout: asc.createMemoryStream(),
    stderr: asc.createMemoryStream(),
    // Sources only: an asconfig.json beside a kernel could name JavaScript to run.
    async readFile(name: string): Promise<string | null> {
      const file = fileOf(name);
      if (!texts.has(file) && name.endsWith(".ts") && existsSync(file))
        texts.set(file, await readInputText(file));
      const found = texts.get(file) ?? null;
      // A call that stays a call has a frame of its own in the debugger.
      return optimises ? found : found && found.replace(INLINE_FUNCTION, (word) => " ".repeat(word.length));
    },
    writeFile: (name, contents) => void outputs.set(name, contents),
    listFiles: () => [],
    reportDiagnostic: (message) => void messages.push(message),
    transforms: [transform as never],
  });

  const diagnostics = messages.flatMap(({ category, message, range }): Diagnostic[] => {
    const severity = SEVERITIES[category];
    const file = range && fileOf(range.source.normalizedPath);
    const source = file ? texts.get(file) : undefined;
    const place =
      range && file && source !== undefined
        ? { file, ...new TextPositions(source).at(range.start) }
        : { file: path };
    return severity ? [{ ...place, severity, message }] : [];
  });
  const imported = [...texts.keys()];
  const [bytes, map] = [outputs.get("kernel.wasm"), outputs.get("kernel.wasm.map")];
  if (error || !(bytes instanceof Uint8Array) || typeof map !== "string") {
    const fallback = { file: path, message: `AssemblyScript failed: ${error?.message.split("\n")[0]}` };
    return {
      imported,
      diagnostics: diagnostics.some(({ severity }) => severity === "error") ? diagnostics : [fallback],
    };
  }
  const find = (name: string): string | undefined => imported.find((file) => file === fileOf(name));
  const lines = sourceMapLines(JSON.stringify({ ...JSON.parse(map), sourceRoot: "" }), bytes, find);
  return {
    imported,
    diagnostics,
    product: {
      bytes: withoutDebugSections(bytes),
      lines,
      signatures: transform.signatures,
      ...(!optimises && { locals: renumberLocals(transform.locals, bytes) }),
    },
  };
}
