// `npm start`: installs what is missing, builds, and then is `scoria`.
import { join } from "node:path";
import { buildIfStale, installNpmPackages } from "./setup/checkout.js";
import { ROOT } from "./setup/commands.js";
import { installElectron } from "./setup/electron.js";
import { TO_RUN } from "./setup/requirements.js";
import { installSystemPackages } from "./setup/system.js";

installNpmPackages();
await installSystemPackages(TO_RUN);
buildIfStale();

const mayHaveDisplay = process.platform !== "linux" || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
// A command, such as `serve`, and an option, such as `--help`, open no desktop window.
const opensWindow = !/^(-.*|[a-z]+)$/.test(process.argv[2] ?? "");
if (mayHaveDisplay && opensWindow) await installElectron(join(ROOT, "node_modules", "electron"));

// npm runs scripts in the checkout, but a file's name is relative to where the user was.
process.chdir(process.env.INIT_CWD ?? ROOT);
await import("../bin/scoria.js");
