import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { ToolName, ToolPaths, ToolStatus } from "../../protocol/source.ts";
import { STARTER_LANGUAGES } from "../../protocol/starters.ts";
import type { MissingCompiler, StarterLanguage } from "../../protocol/starters.ts";
import { findToolchain, LIBRARY_HELP, type Toolchain } from "./clang/toolchain.ts";
import { type BuildFolder, withBuildFolder } from "./host/build-folder.ts";
import { TOOLS } from "./host/tool-catalog.ts";
import { findTool } from "./host/tools.ts";

const LISTING_TIMEOUT_MS = 20_000;

/** What would build each language, or why nothing would. */
export function listTools(paths?: ToolPaths): Promise<ToolStatus[]> {
  return Promise.all(
    (Object.keys(TOOLS) as ToolName[]).map((tool) =>
      withBuildFolder(AbortSignal.timeout(LISTING_TIMEOUT_MS), (buildFolder) =>
        tool === "clang" ? clangStatus(buildFolder, paths) : statusOf(tool, buildFolder, paths),
      ).catch((error: Error): ToolStatus => ({ tool, found: false, ...explain(error) })),
    ),
  );
}

/** The languages that are not listed have their compilers in Scoria. */
const COMPILER_SEARCHES: Partial<Record<StarterLanguage, (buildFolder: BuildFolder) => Promise<unknown>>> = {
  c: (buildFolder) => findToolchain("c", buildFolder),
  cpp: (buildFolder) => findToolchain("cpp", buildFolder),
  cuda: (buildFolder) => findToolchain("cpp", buildFolder),
  rust: (buildFolder) => findTool("rustc", buildFolder),
  glsl: (buildFolder) => findTool("glslang", buildFolder),
  hlsl: (buildFolder) => findTool("glslang", buildFolder),
};

export async function findMissingCompiler(language: StarterLanguage): Promise<MissingCompiler | undefined> {
  const search = COMPILER_SEARCHES[language];
  if (!search) return undefined;
  return withBuildFolder(AbortSignal.timeout(LISTING_TIMEOUT_MS), search).then(
    () => undefined,
    // A search that ran out of time has not shown that anything is missing.
    (error: Error) =>
      error instanceof ScoriaError && error.failure === "input" ? explain(error) : undefined,
  );
}

export async function findMissingCompilers(): Promise<Partial<Record<StarterLanguage, MissingCompiler>>> {
  const found = await Promise.all(STARTER_LANGUAGES.map(findMissingCompiler));
  return Object.fromEntries(
    STARTER_LANGUAGES.flatMap((name, index) => (found[index] ? [[name, found[index]]] : [])),
  );
}

async function statusOf(tool: ToolName, buildFolder: BuildFolder, paths?: ToolPaths): Promise<ToolStatus> {
  const path = await findTool(tool, buildFolder, paths);
  const [version = ""] = (await buildFolder.run(path, ["--version"])).output.split("\n");
  return { tool, found: true, path, version };
}

async function clangStatus(buildFolder: BuildFolder, paths?: ToolPaths): Promise<ToolStatus> {
  const c = await findToolchain("c", buildFolder, paths);
  const { path, version } = c.clang;
  const describe = ({ clang, library }: Toolchain): string =>
    `${clang.path === path ? "this clang" : clang.version}, with ${library?.origin ?? `no C library: ${LIBRARY_HELP}`}`;
  const cpp = await findToolchain("cpp", buildFolder, paths).then(describe, (error: Error) =>
    Object.values(explain(error)).join(": "),
  );
  return { tool: "clang", found: true, path, version, details: [`C: ${describe(c)}`, `C++: ${cpp}`] };
}

function explain(error: Error): { message: string; help: string } {
  const { message, help = "" } = (error instanceof ScoriaError && error.diagnostics[0]) || {
    message: error.message,
  };
  return { message, help };
}
