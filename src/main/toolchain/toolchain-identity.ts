import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { KernelLanguage, ToolPaths } from "../../protocol/source.ts";
import { stampFile, stampFolder } from "../base/build-identity.ts";
import { PACKAGE_ROOT } from "../base/locations.ts";
import { HEADERS } from "./base/headers.ts";

let shipped: string | undefined;

/** A text that changes when the compilers or headers that would build `language` do. It runs none of them. */
export async function toolchainIdentity(language: KernelLanguage, tools?: ToolPaths): Promise<string> {
  shipped ??= [stampFolder(HEADERS), stampFolder(join(HEADERS, "..", "objects")), ...packageVersions()].join(
    "\n",
  );
  if (language === "wat" || language === "assemblyscript") return shipped;
  const [{ possibleTools }, { rustupHome, rustupToolchains }, { possibleLibraryFolders }] = await Promise.all(
    [import("./host/tools.ts"), import("./host/tool-catalog.ts"), import("./clang/library.ts")],
  );
  // rustup's proxy stays as it is when the compiler behind it is updated or switched.
  const { RUSTUP_TOOLCHAIN, SCORIA_SYSROOT } = process.env;
  const proxied = rustupToolchains().map((folder) => join(folder, "bin"));
  const files = [
    ...possibleTools(tools),
    ...possibleLibraryFolders(SCORIA_SYSROOT),
    join(rustupHome(), "settings.toml"),
    ...proxied,
  ];
  return [shipped, RUSTUP_TOOLCHAIN, SCORIA_SYSROOT, ...files.map(stampFile)].join("\n");
}

/** Some compilers are packages, which can be updated or added while Scoria stays as it is. */
function packageVersions(): string[] {
  const read = (path: string): Record<string, object> => JSON.parse(readFileSync(path, "utf8"));
  const manifest = join(PACKAGE_ROOT, "package.json");
  const { dependencies, optionalDependencies } = read(manifest);
  const { resolve } = createRequire(manifest);
  return Object.keys({ ...dependencies, ...optionalDependencies }).map((name) => {
    const found = resolve
      .paths(name)
      ?.map((folder) => join(folder, name, "package.json"))
      .find(existsSync);
    return `${name} ${found && read(found).version}`;
  });
}
