// This folder finds the compilers that are installed on the machine, and runs them in a temporary folder.
import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join, resolve } from "node:path";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { ToolName, ToolPaths } from "../../../protocol/source.ts";
import { namesIn, TOOLS } from "./tool-catalog.ts";
import type { BuildFolder } from "./build-folder.ts";

/** Only successful searches are cached, so that a tool installed while Scoria runs is found. */
const found = new Map<string, string>();

/** The first program that can build `tool`'s language for a kernel. One that the user names is the only one tried. */
export async function findTool(
  tool: ToolName,
  buildFolder: BuildFolder,
  paths: ToolPaths = {},
): Promise<string> {
  const { language, variable, install, probe } = TOOLS[tool];
  const chosen = chosenTool(tool, paths);
  const key = JSON.stringify([tool, chosen, process.env.PATH]);
  const known = found.get(key);
  if (known && existsSync(known)) return known;

  const details: string[] = [];
  for (const candidate of chosen ? [locateChosen(chosen)] : candidatesFor(tool)) {
    const result = existsSync(candidate) ? await probe(candidate, buildFolder) : { lack: "does not exist" };
    if ("path" in result) {
      found.set(key, result.path);
      return result.path;
    }
    details.push(`${candidate} ${result.lack}`);
  }
  const system = process.platform === "darwin" || process.platform === "win32" ? process.platform : "linux";
  throw new ScoriaError({
    message: `${language} kernels need ${tool}, and ${details.length > 0 ? "no usable one" : "none"} was found`,
    details,
    help: `${install[system]}; or set ${variable} to its path`,
  });
}

/** The program that the user names for `tool`, if any. */
export function chosenTool(tool: ToolName, paths: ToolPaths = {}): string | undefined {
  return process.env[TOOLS[tool].variable] || paths[tool];
}

/** Every program that `findTool` might try, found without running any. */
export function possibleTools(paths: ToolPaths = {}): string[] {
  return (Object.keys(TOOLS) as ToolName[]).flatMap((tool) => {
    const chosen = process.env[TOOLS[tool].variable] || paths[tool];
    return chosen ? [locateChosen(chosen)] : candidatesFor(tool);
  });
}

/** Relative entries are left out: they would run a program from whichever folder the user opened. */
function searchPath(): string[] {
  return (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
}

function locateChosen(name: string): string {
  const onPath = /[/\\]/.test(name)
    ? []
    : searchPath().flatMap((folder) => [name, `${name}.exe`].map((file) => join(folder, file)));
  return onPath.find((path) => existsSync(path)) ?? resolve(name);
}

/** In each folder the plain name comes first, and then the newest version. */
function candidatesFor(tool: ToolName): string[] {
  const { fileName, folders } = TOOLS[tool];
  const version = (name: string): number => Number(/\d+/.exec(name)?.[0] ?? Number.MAX_SAFE_INTEGER);
  return [...new Set([...searchPath(), ...folders.flatMap((folder) => folder ?? [])])].flatMap((folder) =>
    namesIn(folder)
      .filter((name) => fileName.test(name))
      .sort((left, right) => version(right) - version(left))
      .map((name) => join(folder, name)),
  );
}
