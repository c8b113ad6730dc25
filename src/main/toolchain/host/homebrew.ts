import { join } from "node:path";

/**
 * Where Homebrew puts a formula's programs, on Apple silicon and on Intel. An app that was started from the Finder
 * has none of these on its PATH.
 */
export function homebrewFolders(formula: string): string[] {
  const prefixes = new Set([process.env.HOMEBREW_PREFIX || "/opt/homebrew", "/opt/homebrew", "/usr/local"]);
  return [...prefixes].map((prefix) => join(prefix, "opt", formula, "bin"));
}
