// This folder builds C and C++. It chooses between the user's clang and C library and those in an optional package.
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { ToolPaths } from "../../../protocol/source.ts";
import type { BuildFolder } from "../host/build-folder.ts";
import { chosenTool, findTool } from "../host/tools.ts";
import { BUNDLED, BUNDLED_PACKAGE, findBundle } from "./bundled.ts";
import { bundledClang, type Clang, installedClang } from "./clang.ts";
import { bundledLibrary, type Dialect, installedLibrary, type Library } from "./library.ts";

export interface Toolchain {
  readonly clang: Clang;
  /** C may have none, and then gets only what resources/headers/c has. */
  readonly library?: Library;
}

export const LIBRARY_HELP: string =
  `install Scoria again with its optional package ${BUNDLED_PACKAGE}, or install wasi-libc and libc++ ` +
  "(`sudo apt install wasi-libc libclang-rt-dev-wasm32 libc++-dev-wasm32`)";

/**
 * The fastest toolchain that is complete: the user's clang with the user's library, or with the bundled library, or
 * else the bundled clang. A clang or a sysroot that the user names is the only one tried.
 */
export async function findToolchain(
  dialect: Dialect,
  buildFolder: BuildFolder,
  paths?: ToolPaths,
): Promise<Toolchain> {
  const bundle = findBundle();
  const [chosen, sysroot] = [chosenTool("clang", paths), process.env.SCORIA_SYSROOT || undefined];
  const mayUseLibrary = bundle && (!sysroot || sysroot === BUNDLED);
  const fallback = bundle && (chosen === BUNDLED || (!chosen && mayUseLibrary)) && bundledClang(bundle);
  const bundled = fallback && { clang: fallback, library: bundledLibrary(bundle, fallback, dialect) };
  if (bundled && chosen) return bundled;

  let clang: Clang;
  try {
    clang = await installedClang(await findTool("clang", buildFolder, paths), buildFolder);
  } catch (error) {
    if (bundled && error instanceof ScoriaError) return bundled;
    throw error;
  }
  const library =
    (sysroot === BUNDLED ? undefined : installedLibrary(clang, dialect, sysroot)) ??
    (mayUseLibrary ? bundledLibrary(bundle, clang, dialect) : undefined);
  if (library) return { clang, library };
  if (bundled) return bundled;
  if (dialect === "c") return { clang };
  throw new ScoriaError({
    message: `C++ kernels need libc++ for WebAssembly, and none was found that fits ${clang.path}`,
    help: bundle ? "unset SCORIA_CLANG and SCORIA_SYSROOT, and the bundled clang will be used" : LIBRARY_HELP,
  });
}
