import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { npm, ROOT } from "./commands.js";

const BUILD_INPUTS = [
  "src",
  "package-lock.json",
  "electron.vite.config.ts",
  "scripts/build-processes.ts",
  "scripts/build-assemblyscript.ts",
];
const BUILD_OUTPUTS = ["out/main/identity.txt", "out/preload/index.cjs", "out/renderer/index.html"];

/**
 * Installs the npm packages, unless those of the lock file are there.
 * @returns {void}
 */
export function installNpmPackages() {
  if (!canLoadTools(process.versions.node)) {
    console.error(`Scoria needs Node.js 20.19, or 22.12 or later, and this is ${process.versions.node}.`);
    process.exit(1);
  }
  const installed = lockedPackages("node_modules/.package-lock.json");
  const complete = Object.entries(lockedPackages("package-lock.json")).every(
    ([path, { version, optional }]) => path === "" || optional || installed[path]?.version === version,
  );
  if (!complete) npm("ci", "--include=dev", "--no-audit", "--no-fund");
}

/**
 * Vite and Electron's installer `require` ES modules, which Node 21 and 22.0 to 22.11 cannot do.
 * @param {string} version
 * @returns {boolean}
 */
export function canLoadTools(version) {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  return major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19);
}

/**
 * Builds, unless the build is newer than its sources.
 * @returns {void}
 */
export function buildIfStale() {
  const built = Math.min(...BUILD_OUTPUTS.map(lastChange));
  if (BUILD_INPUTS.some((input) => lastChange(input) >= built)) npm("run", "--silent", "build");
}

/**
 * @param {string} file
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function lockedPackages(file) {
  const path = join(ROOT, file);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {};
}

/**
 * @param {string} name A file, or a folder with all that it holds.
 * @returns {number} Zero if it does not exist.
 */
function lastChange(name) {
  const status = statSync(join(ROOT, name), { throwIfNoEntry: false });
  const children = status?.isDirectory() ? readdirSync(join(ROOT, name)) : [];
  return Math.max(status?.mtimeMs ?? 0, ...children.map((child) => lastChange(join(name, child))));
}
