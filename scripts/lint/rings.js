import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";

/** Matches static, dynamic and type imports, in TypeScript and Svelte alike. Parsing every file would be slow. */
const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*["'](\.\.?\/[^"']*)["']/g;

/**
 * The groups of folders in `root`/src that import each other, directly or through others: the strongly connected
 * components of the import graph. A folder and its subfolder count as two.
 *
 * @type {(root: string) => string[][]}
 */
export function findRings(root) {
  const imports = importsByFolder(root);
  const reach = new Map([...imports.keys()].map((folder) => [folder, reachableFrom(folder, imports)]));
  return [...reach].flatMap(([folder, reached]) => {
    const ring = [...reached].filter((other) => reach.get(other)?.has(folder)).sort();
    // Every member finds the same ring, so only the first member reports it.
    return ring[0] === folder ? [ring] : [];
  });
}

/** @type {(root: string) => Map<string, Set<string>>} */
function importsByFolder(root) {
  const imports = new Map();
  for (const name of readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" })) {
    if (!/\.(ts|js|svelte)$/.test(name)) continue;
    const folder = posix.dirname(`src/${name.replaceAll("\\", "/")}`);
    for (const [, specifier = ""] of readFileSync(join(root, "src", name), "utf8").matchAll(
      RELATIVE_IMPORT,
    )) {
      const target = posix.dirname(posix.join(folder, specifier));
      if (target !== folder) imports.set(folder, (imports.get(folder) ?? new Set()).add(target));
    }
  }
  return imports;
}

/** @type {(start: string, imports: Map<string, Set<string>>) => Set<string>} */
function reachableFrom(start, imports) {
  const reached = new Set(imports.get(start));
  for (const folder of reached) for (const next of imports.get(folder) ?? []) reached.add(next);
  return reached;
}
