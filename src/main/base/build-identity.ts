import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { IS_BUILT, PACKAGE_ROOT } from "./locations.ts";

let identity: string | undefined;

/** A hash that changes with any of Scoria's code, even where its version does not. */
export function buildIdentity(): string {
  if (identity) return identity;
  const code = IS_BUILT
    ? readFileSync(join(PACKAGE_ROOT, "out", "main", "identity.txt"))
    : stampFolder(join(PACKAGE_ROOT, "src"));
  return (identity = createHash("sha256")
    .update(`${process.arch} ${process.versions.v8}`)
    .update(code)
    .digest("hex"));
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
