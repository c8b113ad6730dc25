import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import type { WorkerOptions } from "node:worker_threads";

const thisFile = fileURLToPath(import.meta.url);

/** False where tests and scripts run the source. */
export const IS_BUILT: boolean = !thisFile.endsWith(".ts");

/** `npm test` has just built the workers and child processes, which start seconds sooner than their source. */
const CHILDREN_ARE_BUILT = IS_BUILT || process.env.SCORIA_BUILT_CHILDREN === "1";

/** The folder that holds package.json, in a checkout, an install or a packaged app. */
export const PACKAGE_ROOT: string = findPackageRoot(dirname(thisFile));

export const RESOURCES: string = join(PACKAGE_ROOT, "resources");

export const EXAMPLES: string = join(RESOURCES, "examples");

/** The built window. */
export const WINDOW_FILES: string = join(PACKAGE_ROOT, "out", "renderer");

/** The built command line and child processes. */
export const PROCESS_FILES: string = join(PACKAGE_ROOT, "out", "main", "processes");

/**
 * The script to fork for src/main/NAME.ts, where NAME ends in `-process`. The build makes each such file an
 * entry. Scripts and single tests run the source instead.
 */
export function childProcessScript(name: string): { path: string; execArgv: string[] } {
  if (CHILDREN_ARE_BUILT) return { path: join(PROCESS_FILES, `${basename(name)}.cjs`), execArgv: [] };
  return { path: sourcePath(name), execArgv: ["--import", sourceLoaderUrl()] };
}

/** Starts src/main/NAME.ts, where NAME ends in `-worker`, as a worker thread. */
export function startWorker(name: string, options: WorkerOptions = {}): Worker {
  const built = join(PACKAGE_ROOT, "out", "main", `${basename(name)}.js`);
  if (CHILDREN_ARE_BUILT) return new Worker(built, { execArgv: [], ...options });
  const starter = join(PACKAGE_ROOT, "scripts", "from-source", "start.js");
  return new Worker(starter, { execArgv: [], ...options, argv: [sourcePath(name)] });
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")).version;
}

/** Where this user's history, drafts and preferences live. It may not exist yet. */
export function stateFolder(): string {
  const { SCORIA_STATE, APPDATA, XDG_STATE_HOME } = process.env;
  if (SCORIA_STATE) return SCORIA_STATE;
  if (process.platform === "win32") return join(APPDATA || join(homedir(), "AppData", "Roaming"), "Scoria");
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support", "Scoria");
  return join(XDG_STATE_HOME || join(homedir(), ".local", "state"), "scoria");
}

/** Where results that can be made again are kept. It may not exist yet. */
export function cacheFolder(): string {
  const { SCORIA_CACHE, SCORIA_STATE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (SCORIA_CACHE) return SCORIA_CACHE;
  if (SCORIA_STATE) return join(SCORIA_STATE, "cache");
  if (process.platform === "win32")
    return join(LOCALAPPDATA || join(homedir(), "AppData", "Local"), "Scoria", "Cache");
  if (process.platform === "darwin") return join(homedir(), "Library", "Caches", "Scoria");
  return join(XDG_CACHE_HOME || join(homedir(), ".cache"), "scoria");
}

function findPackageRoot(folder: string): string {
  const found = existsSync(join(folder, "package.json")) || dirname(folder) === folder;
  return found ? folder : findPackageRoot(dirname(folder));
}

function sourcePath(name: string): string {
  return join(PACKAGE_ROOT, "src", "main", `${name}.ts`);
}

function sourceLoaderUrl(): string {
  return pathToFileURL(createRequire(thisFile).resolve("tsx")).href;
}
