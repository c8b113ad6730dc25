import { createInterface } from "node:readline/promises";
import { onPath, succeeds } from "./commands.js";

/** @import { Manager, Requirement } from "./requirements.js" */

/** @type {Record<Manager, (packages: string) => string[]>} */
const INSTALL_COMMANDS = {
  "apt-get": (packages) => ["apt-get update", `apt-get install --yes --no-install-recommends ${packages}`],
  dnf: (packages) => [`dnf install --assumeyes ${packages}`],
  pacman: (packages) => [`pacman --sync --needed --noconfirm ${packages}`],
  brew: (packages) => [`brew install ${packages}`],
};

/**
 * Installs what is missing: as root, or after asking. Otherwise prints the command that would.
 * @param {Requirement[]} requirements
 * @returns {Promise<boolean>} Whether everything is there now.
 */
export async function installSystemPackages(requirements) {
  const missing = requirements.filter(({ present }) => !present());
  if (missing.length === 0) return true;
  console.error(`Missing: ${missing.map(({ name }) => name).join("; ")}.`);

  const isRoot = process.getuid?.() === 0;
  const commands = installCommands(missing, isRoot);
  if (commands.length === 0) {
    console.error("docs/install.md says where to get them.");
    return false;
  }
  console.error(`To install:\n  ${commands.join(" && ")}`);
  if (!isRoot && !(await userAgrees("Run that now? [y/N] "))) return false;

  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  // A refresh that fails for one source need not stop the install.
  for (const command of commands) succeeds(command, [], { shell: true, env });
  const left = missing.filter(({ present }) => !present());
  if (left.length > 0) console.error(`Still missing: ${left.map(({ name }) => name).join("; ")}.`);
  return left.length === 0;
}

/**
 * @param {Requirement[]} missing
 * @param {boolean} isRoot
 * @returns {string[]}
 */
function installCommands(missing, isRoot) {
  const manager = /** @type {Manager[]} */ (Object.keys(INSTALL_COMMANDS)).find((name) => onPath(name));
  const packages = manager ? missing.flatMap((requirement) => requirement.packages[manager] ?? []) : [];
  if (!manager || packages.length === 0) return [];
  const prefix = isRoot || manager === "brew" ? "" : "sudo ";
  return INSTALL_COMMANDS[manager](packages.join(" ")).map((command) => prefix + command);
}

/**
 * @param {string} question
 * @returns {Promise<boolean>}
 */
async function userAgrees(question) {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(question).catch(() => "");
  terminal.close();
  return /^y/i.test(answer);
}
