// npm's `prepare`: builds what a tarball, or an install from a git URL, must hold.
import { resolve } from "node:path";
import { npm, ROOT } from "./setup/commands.js";

// npm also runs this after installing a checkout's own dependencies, where nothing is being packed.
const { npm_command: command = "", npm_config_local_prefix: project = "" } = process.env;
const installsCheckout = ["ci", "install"].includes(command) && resolve(project) === resolve(ROOT);

if (!installsCheckout) {
  npm("run", "--silent", "build");
  npm("exec", "--no", "--", "tsc", "--project", "tsconfig.types.json");
}
