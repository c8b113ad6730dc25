import { existsSync, readFileSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { cacheFolder, PACKAGE_ROOT } from "../../base/locations.ts";

/** An optional dependency, with clang and its linker as one WebAssembly program, and with wasi-libc and libc++. */
export const BUNDLED_PACKAGE = "@yowasp/clang";

/** What a user sets a variable to, in place of a path, to choose that package. */
export const BUNDLED = "bundled";

export interface Bundle {
  readonly folder: string;
  readonly version: string;
  readonly program: string;
  /** Where `unpack` puts its headers and libraries. */
  readonly root: string;
}

/** Nothing of the package is loaded. Its own loader keeps files in memory, where a kernel's includes are not. */
export function findBundle(): Bundle | undefined {
  let folder: string;
  try {
    folder = dirname(dirname(createRequire(join(PACKAGE_ROOT, "package.json")).resolve(BUNDLED_PACKAGE)));
  } catch {
    return undefined;
  }
  const { version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as { version: string };
  const root = join(cacheFolder(), `clang-${version}`);
  return { folder, version, program: join(folder, "gen", "llvm.core.wasm"), root };
}

/** Unpacks the headers and libraries, once. Other processes see the folder whole or not at all. */
export async function unpack({ folder, root }: Bundle): Promise<void> {
  if (existsSync(root)) return;
  const { parseTar } = await import("nanotar");
  const archive = await readFile(join(folder, "gen", "llvm-resources.tar"));
  let partial: string | undefined;
  try {
    await mkdir(dirname(root), { recursive: true });
    partial = await mkdtemp(`${root}-partial-`);
    for (const { name, type, data = "" } of parseTar(archive)) {
      if (type === "directory") await mkdir(join(partial, name), { recursive: true });
      else await writeFile(join(partial, name), data);
    }
    await rename(partial, root);
  } catch (error) {
    if (partial) await rm(partial, { recursive: true, force: true });
    if (existsSync(root)) return;
    throw new ScoriaError({
      message: `cannot unpack the C library into ${dirname(root)} (${(error as NodeJS.ErrnoException).code})`,
      help: "free some space there, or set SCORIA_CACHE to another folder",
    });
  }
}
