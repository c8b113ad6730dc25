import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { succeeds } from "./commands.js";

/** @typedef {{ transferred: number, total: number | null }} Progress */

const MIB = 2 ** 20;

/**
 * Downloads Electron's binary, unless it is there. It may take as long as the link needs, and Ctrl+C skips it.
 * @param {string} folder The `electron` package.
 * @returns {Promise<boolean>} Whether the binary is there now.
 */
export async function installElectron(folder) {
  if (existsSync(join(folder, "path.txt"))) return true;
  console.error("Downloading Electron. Ctrl+C skips it, and serves the workbench to a browser instead.");
  const skip = new AbortController();
  const abort = () => skip.abort();
  process.once("SIGINT", abort);
  try {
    await download(folder, skip.signal);
  } catch (error) {
    const { message, cause } = /** @type {Error & { cause?: Error }} */ (error);
    console.error(
      skip.signal.aborted
        ? "\nThe download was skipped."
        : `\nThe download failed: ${cause?.message || message}. Behind a proxy, set ELECTRON_GET_USE_PROXY or ELECTRON_MIRROR.`,
    );
    return false;
  } finally {
    process.off("SIGINT", abort);
  }
  return succeeds(process.execPath, [join(folder, "install.js")]);
}

/**
 * Fills the cache that Electron's own installer reads. That says nothing for 30 s, and fails with a stack trace.
 * @param {string} folder
 * @param {AbortSignal} signal
 * @returns {Promise<void>}
 */
async function download(folder, signal) {
  /** @type {(name: string) => any} */
  const read = (name) => JSON.parse(readFileSync(join(folder, name), "utf8"));
  const downloader = createRequire(join(folder, "package.json")).resolve("@electron/get");
  const { downloadArtifact } = await import(pathToFileURL(downloader).href);
  await downloadArtifact({
    version: read("package.json").version,
    artifactName: "electron",
    cacheRoot: process.env.electron_config_cache,
    checksums: process.env.electron_use_remote_checksums ? undefined : read("checksums.json"),
    downloadOptions: { quiet: true, signal, getProgressCallback: showProgress() },
  });
}

/** @returns {(progress: Progress) => void} It redraws one line on a terminal, and adds one for each 10 MiB to a log. */
function showProgress() {
  const { isTTY } = process.stderr;
  let shown = "";
  return ({ transferred, total }) => {
    const step = isTTY ? 1 : 10;
    const isDone = transferred === total;
    const done = isDone ? Math.ceil(transferred / MIB) : Math.floor(transferred / MIB / step) * step;
    const line = `  ${done}${total ? ` of ${Math.ceil(total / MIB)}` : ""} MiB`;
    if (line !== shown) process.stderr.write(isTTY ? `\r${line}${isDone ? "\n" : ""}` : `${line}\n`);
    shown = line;
  };
}
