import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { IS_BUILT, PACKAGE_ROOT } from "./locations.ts";

let identity: string | undefined;

/** A hash that changes with any of Scoria's code, even where its version does not. */
export function buildIdentity(): string {
  if (identity) return identity;
  const hash = createHash("sha256").update(`${process.arch} ${process.versions.v8}`);
  if (!IS_BUILT) return (identity = hash.update(stampFolder(join(PACKAGE_ROOT, "src"))).digest("hex"));
  // A packaged app's files have no true dates, so the entries are read. The chunks have hashes in their names.
  const folder = join(PACKAGE_ROOT, "out", "main");
  for (const name of readdirSync(folder).sort())
    if (name.endsWith(".js")) hash.update(readFileSync(join(folder, name)));
  return (identity = hash.update(readdirSync(join(folder, "chunks")).sort().join()).digest("hex"));
}

/** A text that changes when the file does, without reading it. */
export function stampFile(path: string): string {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(path);
    return `${path} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return `${path} is missing`;
  }
}

/** The stamps of everything in a folder, at any depth. */
export function stampFolder(folder: string): string {
  if (!existsSync(folder)) return stampFile(folder);
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  return names.map((name) => stampFile(join(folder, name))).join("\n");
}
