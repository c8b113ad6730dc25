import { existsSync, readFileSync, statSync } from "node:fs";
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

/** Either of these settings keeps an ordinary program from making the namespaces of Chromium's sandbox. */
const NO_NAMESPACES = { apparmor_restrict_unprivileged_userns: "1", unprivileged_userns_clone: "0" };

const SETUID_AND_EXECUTABLE = 0o4001;

/**
 * Why Electron's sandbox may not start on this Linux, and what to do. Ubuntu 24.04 forbids the namespaces, so Electron
 * needs its helper to be root's. Scoria never turns the sandbox off instead.
 */
export function explainSandbox(electron: string, settings: string = "/proc/sys/kernel"): string | undefined {
  if (process.platform !== "linux") return undefined;
  if (process.getuid?.() === 0)
    return "Electron's sandbox does not run as root: start Scoria as another user.";
  const isRestricted = Object.entries(NO_NAMESPACES).some(
    ([name, value]) =>
      existsSync(join(settings, name)) && readFileSync(join(settings, name), "utf8").trim() === value,
  );
  const helper = join(dirname(electron), "chrome-sandbox");
  const status = statSync(helper, { throwIfNoEntry: false });
  if (!isRestricted || !status) return undefined;
  if (status.uid === 0 && (status.mode & SETUID_AND_EXECUTABLE) === SETUID_AND_EXECUTABLE) return undefined;
  const quoted = `'${helper.replaceAll("'", "'\\''")}'`;
  return `This system restricts Electron's sandbox. For the desktop window, run once:\n  sudo chown root ${quoted} && sudo chmod 4755 ${quoted}`;
}

export function hasDisplay(): boolean {
  const { DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION } = process.env;
  return process.platform === "linux" ? Boolean(DISPLAY || WAYLAND_DISPLAY) : !SSH_CONNECTION;
}
