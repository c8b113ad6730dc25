// The set-up scripts are plain JavaScript on Node alone, because they run before anything is installed.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/**
 * Runs a program in the checkout, with its output on standard error, and says whether it succeeded.
 * @param {string} program
 * @param {string[]} parameters
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 * @returns {boolean}
 */
export function succeeds(program, parameters, options = {}) {
  return spawnSync(program, parameters, { cwd: ROOT, stdio: ["inherit", 2, 2], ...options }).status === 0;
}

/**
 * Runs npm, and exits if it fails.
 * @param {...string} parameters
 * @returns {void}
 */
export function npm(...parameters) {
  if (succeeds("npm", parameters, { shell: process.platform === "win32" })) return;
  console.error(`\`npm ${parameters.join(" ")}\` failed.`);
  process.exit(1);
}

/**
 * @param {...string} names
 * @returns {boolean} Whether any of these programs is on the PATH.
 */
export function onPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const suffix = process.platform === "win32" ? ".exe" : "";
  return names.some((name) => folders.some((folder) => existsSync(join(folder, name + suffix))));
}
