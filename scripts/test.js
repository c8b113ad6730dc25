// `npm test`: installs what is missing, builds, and runs Vitest with any further arguments, or else the usual tests.
import { join } from "node:path";
import { buildIfStale, installNpmPackages } from "./setup/checkout.js";
import { ROOT, succeeds } from "./setup/commands.js";
import { TO_TEST } from "./setup/requirements.js";
import { installSystemPackages } from "./setup/system.js";

installNpmPackages();
const complete = await installSystemPackages(TO_TEST);
buildIfStale();

process.env.SCORIA_BUILT_CHILDREN = "1";
const vitest = join(ROOT, "node_modules", "vitest", "vitest.mjs");
const chosen = process.argv.length > 2 ? process.argv.slice(2) : ["--project=usual"];
const passed = succeeds(process.execPath, [vitest, "run", ...chosen], { stdio: "inherit" });
if (!passed && !complete) console.error("Some tests need the system packages that were listed at the start.");
process.exitCode = passed ? 0 : 1;
