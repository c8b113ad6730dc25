import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import type { BuildFolder } from "./build-folder.ts";

/** What a clang that can build WebAssembly says about itself. */
export interface ClangFacts {
  readonly version: string;
  /** Where its own headers and libraries are. */
  readonly resources: string;
  /** The wasm-ld that it would run. */
  readonly linker: string;
}

const DRY_RUN = ["-###", "--target=wasm32", "-nostdlib", "-x", "c", "-"];

/** Only successes are kept, so that a linker that is installed while Scoria runs is found. */
const inspected = new Map<string, ClangFacts>();

/** Each start of clang costs a tenth of a second, so this reads the commands that it would run, and runs none. */
export async function inspectClang(
  path: string,
  folder: BuildFolder,
): Promise<ClangFacts | { lack: string }> {
  const known = inspected.get(path);
  if (known && existsSync(known.linker)) return known;
  const [targets, plan] = await Promise.all([
    folder.run(path, ["--print-targets"]),
    folder.run(path, DRY_RUN),
  ]);
  const lines = plan.output.split("\n");
  const [compiler = [], [linker = ""] = []] = lines.filter((line) => line.startsWith(' "')).map(wordsOf);
  if (!/^\s*wasm32\b/m.test(targets.output) || !compiler.includes("-resource-dir"))
    return { lack: "cannot build WebAssembly" };
  // clang gives the bare name of a program that it has not found.
  if (!isAbsolute(linker)) return { lack: "has no wasm-ld, its linker" };
  const version = lines.find((line) => /\bversion \d/.test(line)) ?? "";
  const facts = { version, resources: compiler[compiler.indexOf("-resource-dir") + 1]!, linker };
  inspected.set(path, facts);
  return facts;
}

function wordsOf(command: string): string[] {
  return Array.from(command.matchAll(/"((?:\\.|[^"\\])*)"/g), ([, word = ""]) =>
    word.replace(/\\(.)/g, "$1"),
  );
}
