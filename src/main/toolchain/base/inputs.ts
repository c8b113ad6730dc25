import { readFile } from "node:fs/promises";
import { dirname, resolve, sep } from "node:path";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { SourceFinder } from "./line-table.ts";
import type { BuildRequest } from "./types.ts";

/** The files in the Makefile rule that a compiler wrote, or `undefined` when it stopped before writing one. */
export async function readDependencies(ruleFile: string, folder: string): Promise<string[] | undefined> {
  const text = await readFile(ruleFile, "utf8").catch(() => undefined);
  const prerequisites = text?.replace(/\\\r?\n/g, " ").match(/:(?: (.*))?$/m);
  if (!prerequisites) return undefined;
  const names = prerequisites[1]?.match(/(\\[ #]|\S)+/g) ?? [];
  return names.map((name) => resolve(folder, name.replace(/\\([ #])/g, "$1").replaceAll("$$", "$")));
}

/** The kernel, and those of `files` that are not in the toolchain's `ownFolders`. Refuses one that may not be read. */
export async function checkInputs(
  { path, mayRead }: Pick<BuildRequest, "path" | "mayRead">,
  files: readonly string[],
  ownFolders: readonly string[] = [],
): Promise<string[]> {
  const included = files.filter((file) => !ownFolders.some((folder) => file.startsWith(folder + sep)));
  for (const file of included) {
    if (file === path || !mayRead || (await mayRead(file))) continue;
    const message = `the kernel includes ${file}, which is outside the served folder`;
    throw new ScoriaError({ file: path, message, help: "move that file next to the kernel" });
  }
  return [...new Set([path, ...included])];
}

/** Finds the user's files among `inputs`. The kernel itself came on standard input, which compilers call `<something>`. */
export function sourcesAmong(inputs: readonly string[]): SourceFinder {
  const [kernel = ""] = inputs;
  return (name) => {
    const path = resolve(dirname(kernel), name);
    return /(^|[/\\])<(stdin|anon)>$/.test(name) ? kernel : inputs.find((input) => input === path);
  };
}
