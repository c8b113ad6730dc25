import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { PACKAGE_ROOT } from "../base/locations.ts";

/** The path of Electron's executable, if it is installed. Importing `electron` to find it would start a download. */
export function findElectron(): string | undefined {
  try {
    const folder = dirname(
      createRequire(join(PACKAGE_ROOT, "package.json")).resolve("electron/package.json"),
    );
    const program = join(folder, "dist", readFileSync(join(folder, "path.txt"), "utf8").trim());
    return existsSync(program) ? program : undefined;
  } catch {
    return undefined;
  }
}

export function hasDisplay(): boolean {
  const { DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION } = process.env;
  return process.platform === "linux" ? Boolean(DISPLAY || WAYLAND_DISPLAY) : !SSH_CONNECTION;
}
