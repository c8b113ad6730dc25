import { randomUUID } from "node:crypto";
import { accessSync, constants, existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { cacheFolder, PACKAGE_ROOT } from "../../base/locations.ts";
import { renamePatiently } from "../../base/rename.ts";

/** An optional dependency, with clang and its linker as one WebAssembly program, and with wasi-libc and libc++. */
export const BUNDLED_PACKAGE = "@yowasp/clang";

/** What a user sets a variable to, in place of a path, to choose that package. */
export const BUNDLED = "bundled";

/** Stands in for a cache that cannot be written, until this process ends. */
const TEMPORARY_ROOT = join(tmpdir(), `scoria-clang-${randomUUID()}`);
process.on("exit", () => rmSync(TEMPORARY_ROOT, { recursive: true, force: true }));

/** Lists the unpacked files with their sizes, since programs that tidy caches remove files one by one. */
const CONTENTS = "contents.json";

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
  const cached = join(cacheFolder(), `clang-${version}`);
  const root = canWriteIn(cacheFolder()) || isWhole(cached) ? cached : TEMPORARY_ROOT;
  return { folder, version, program: join(folder, "gen", "llvm.core.wasm"), root };
}

/** Unpacks the headers and libraries, unless they are all there. Other processes see the folder whole or not at all. */
export async function unpack({ folder, root }: Bundle): Promise<void> {
  if (isWhole(root)) return;
  const { parseTar } = await import("nanotar");
  const archive = await readFile(join(folder, "gen", "llvm-resources.tar"));
  let partial: string | undefined;
  try {
    await mkdir(dirname(root), { recursive: true });
    partial = await mkdtemp(`${root}-partial-`);
    const sizes: Record<string, number> = {};
    for (const { name, type, data = "" } of parseTar(archive)) {
      if (type === "directory") await mkdir(join(partial, name), { recursive: true });
      else {
        await writeFile(join(partial, name), data);
        sizes[name] = data.length;
      }
    }
    await writeFile(join(partial, CONTENTS), JSON.stringify(sizes));
    if (isWhole(root)) return;
    await rm(root, { recursive: true, force: true });
    await renamePatiently(partial, root);
  } catch (error) {
    if (isWhole(root)) return;
    if (error instanceof ScoriaError) throw error;
    throw new ScoriaError({
      message: `cannot unpack the C library into ${dirname(root)} (${(error as NodeJS.ErrnoException).code})`,
      help: "free some space there, or set SCORIA_CACHE to another folder",
    });
  } finally {
    if (partial) await rm(partial, { recursive: true, force: true });
  }
}

function isWhole(root: string): boolean {
  try {
    const sizes = JSON.parse(readFileSync(join(root, CONTENTS), "utf8")) as Record<string, number>;
    return Object.entries(sizes).every(([name, size]) => statSync(join(root, name)).size === size);
  } catch {
    return false;
  }
}

/** The folder need not exist yet. */
function canWriteIn(folder: string): boolean {
  if (!existsSync(folder)) return dirname(folder) !== folder && canWriteIn(dirname(folder));
  try {
    accessSync(folder, constants.W_OK);
    return statSync(folder).isDirectory();
  } catch {
    return false;
  }
}
