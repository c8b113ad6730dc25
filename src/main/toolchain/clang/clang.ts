import { join, resolve } from "node:path";
import { childProcessScript } from "../../base/locations.ts";
import type { BuildFolder, ToolOptions, ToolResult } from "../host/build-folder.ts";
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

const installed = new Map<string, Clang>();

export async function installedClang(path: string, asking: BuildFolder): Promise<Clang> {
  const known = installed.get(path);
  if (known) return known;
  // One start of clang answers both: the folder on its standard output, and then the version on its error.
  const { output } = await asking.run(path, ["-v", "-print-resource-dir"]);
  const [resources = "", version = ""] = output.split(/\n+/);
  const clang: Clang = {
    path,
    version,
    major: Number(/version (\d+)/.exec(version)?.[1] ?? 0),
    headers: resolve(resources, "include"),
    compile: (buildFolder, args, options) => buildFolder.run(path, args, options),
    // With no -O, because clang would then run any wasm-opt that it finds.
    link: (buildFolder, args, output) =>
      buildFolder.run(path, [
        "--target=wasm32",
        "-nostdlib",
        ...args.flatMap((arg) => ["-Xlinker", arg]),
        "-o",
        output,
      ]),
  };
  installed.set(path, clang);
  return clang;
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
