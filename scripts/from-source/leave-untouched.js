import { readFile } from "node:fs/promises";

/**
 * Keeps these packages from tsx, which would spend seconds rewriting their megabytes of JavaScript.
 * @type {import("node:module").LoadHook}
 */
export async function load(url, context, next) {
  if (!/node_modules\/(binaryen|assemblyscript)\/.*\.js$/.test(url)) return next(url, context);
  return { format: "module", source: await readFile(new URL(url)), shortCircuit: true };
}
