// `npm start`: installs what is missing, builds, and then is `scoria`.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { buildIfStale, installNpmPackages } from "./setup/checkout.js";
import { ROOT, succeeds } from "./setup/commands.js";
import { TO_RUN } from "./setup/requirements.js";
import { installSystemPackages } from "./setup/system.js";

const DOWNLOAD_MILLISECONDS = 5 * 60_000;

installNpmPackages();
await installSystemPackages(TO_RUN);
buildIfStale();

const electron = join(ROOT, "node_modules", "electron");
const mayHaveDisplay = process.platform !== "linux" || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
if (mayHaveDisplay && !existsSync(join(electron, "path.txt"))) {
  console.error("Downloading Electron…");
  const options = /** @type {const} */ ({ stdio: "ignore", timeout: DOWNLOAD_MILLISECONDS });
  if (!succeeds(process.execPath, [join(electron, "install.js")], options))
    console.error("The download failed.");
}

// npm runs scripts in the checkout, but a file's name is relative to where the user was.
process.chdir(process.env.INIT_CWD ?? ROOT);
await import("../bin/scoria.js");
