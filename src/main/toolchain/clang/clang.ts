import { join, resolve } from "node:path";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { childProcessScript } from "../../base/locations.ts";
import type { BuildFolder, ToolOptions, ToolResult } from "../host/build-folder.ts";
import { inspectClang } from "../host/inspect-clang.ts";
import { type Bundle, unpack } from "./bundled.ts";

/** A compiler and its linker. */
export interface Clang {
  readonly path: string;
  readonly version: string;
  readonly major: number;
  /** Where <stdint.h> and its like are. */
  readonly headers: string;
  compile(buildFolder: BuildFolder, args: readonly string[], options?: ToolOptions): Promise<ToolResult>;
  /** `args` are wasm-ld's, with absolute paths. */
  link(buildFolder: BuildFolder, args: readonly string[], output: string): Promise<ToolResult>;
}

export async function installedClang(path: string, asking: BuildFolder): Promise<Clang> {
  const facts = await inspectClang(path, asking);
  if ("lack" in facts) throw new ScoriaError({ message: `${path} ${facts.lack}` });
  const { version, resources, linker } = facts;
  return {
    path,
    version,
    major: Number(/version (\d+)/.exec(version)?.[1] ?? 0),
    headers: resolve(resources, "include"),
    compile: (buildFolder, args, options) => buildFolder.run(path, args, options),
    link: (buildFolder, args, output) => buildFolder.run(linker, [...args, "-o", output]),
  };
}

/** Each command is a process of its own, which the build folder ends like any other tool. */
export function bundledClang(bundle: Bundle): Clang {
  const run = async (folder: BuildFolder, args: string[], options?: ToolOptions): Promise<ToolResult> => {
    await unpack(bundle);
    const { path, execArgv } = childProcessScript("toolchain/clang/bundled-clang-process");
    const env = { ELECTRON_RUN_AS_NODE: "1" };
    return folder.run(process.execPath, [...execArgv, path, bundle.program, ...args], { ...options, env });
  };
  return {
    path: bundle.folder,
    version: `bundled clang version ${bundle.version}`,
    major: parseInt(bundle.version),
    headers: join(bundle.root, "include"),
    compile: (buildFolder, args, options) =>
      run(buildFolder, ["clang", "-resource-dir", bundle.root, ...args], options),
    link: (buildFolder, args, output) => run(buildFolder, ["wasm-ld", ...args, "-o", output]),
  };
}
