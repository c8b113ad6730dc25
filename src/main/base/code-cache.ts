import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { Script } from "node:vm";
import { DiskCache } from "./disk-cache.ts";
import { cacheFolder, IS_BUILT, PROCESS_FILES } from "./locations.ts";

const CHUNKS = join(PROCESS_FILES, "chunks");

/** V8's bytecode for each chunk, by the file's name, which has a hash of its text. */
type Bytecode = Map<string, Uint8Array>;

/**
 * Keeps the bytecode of the chunks that this process loads from now on, so that the next `program` need not parse them.
 * Node's own cache of this kind needs Node 22, has no bound, and leaves out the functions that are compiled when called.
 */
export function cacheCompiledCode(program: string): void {
  if (!IS_BUILT) return;
  const disk = new DiskCache(cacheFolder());
  const key = `${program} ${process.version} ${process.execPath}`;
  const kept = disk.read<Bytecode>("code", key) ?? new Map();
  const scripts = new Map<string, Script>();
  let hasMissed = false;

  const { extensions } = createRequire(CHUNKS);
  const loadPlainly = extensions[".cjs"] ?? extensions[".js"];
  extensions[".cjs"] = (module, filename) => {
    const text = dirname(filename) === CHUNKS ? readFileSync(filename, "utf8") : undefined;
    // A script of our own making cannot import a module.
    if (text === undefined || text.includes("import(")) return loadPlainly(module, filename);
    const cachedData = kept.get(basename(filename));
    const script = new Script(`(function (exports, require, __filename) {${text}\n})`, {
      filename,
      cachedData,
    });
    hasMissed ||= !cachedData || script.cachedDataRejected === true;
    scripts.set(basename(filename), script);
    script.runInThisContext()(module.exports, (id: string) => module.require(id), filename);
  };

  // By then the functions that were called have been compiled too.
  process.once("exit", () => {
    if (!hasMissed) return;
    for (const [name, script] of scripts) kept.set(name, script.createCachedData());
    disk.write("code", key, kept);
  });
}
