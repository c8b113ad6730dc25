import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { suggestWord } from "../../experiment/closest-word.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { PACKAGE_ROOT } from "../base/locations.ts";
import { explainSandbox, findElectron, hasDisplay } from "./electron-binary.ts";
import { tell } from "./output.ts";

/** If Electron fails sooner than this, it is assumed never to have shown a window. */
const START_MILLISECONDS = 5000;

/** Opens the desktop app. If that is impossible, it serves the workbench to a browser. */
export async function openCommand(file: string | undefined, commands: readonly string[]): Promise<void> {
  if (file !== undefined && !existsSync(file)) {
    const mayBeCommand = /^[a-z]+$/.test(file);
    const message = mayBeCommand ? "no such command or file" : "no such file or folder";
    throw new ScoriaError({ file, message, help: mayBeCommand ? suggestWord(file, commands) : undefined });
  }
  const obstacle = await runDesktopApp(file);
  if (obstacle === undefined) return;
  tell(`${obstacle}, so the workbench is served for a browser instead.`);
  await (await import("./serve.ts")).serveCommand(file, {});
}

/** Returns when the app has closed, or with the reason why it cannot open. */
async function runDesktopApp(file: string | undefined): Promise<string | undefined> {
  const electron = findElectron();
  if (!electron) return `There is no Electron binary${hasDisplay() ? "" : " and no display"}`;
  if (!hasDisplay()) return "There is no display";

  // Editors that are built on Electron set this in their terminals.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const started = performance.now();
  const app = spawn(electron, [PACKAGE_ROOT, ...(file === undefined ? [] : [resolve(file)])], {
    env,
    stdio: "inherit",
  });
  const passOn = (): void => void app.kill();
  process.once("SIGTERM", passOn);
  const [code, signal] = await once(app, "exit").catch(() => [1]);
  process.off("SIGTERM", passOn);
  const failed = code !== 0 && !app.killed;
  // Chromium aborts when it has no sandbox, and Ubuntu's crash reporter can delay that exit for long.
  const advice = failed && (signal === "SIGTRAP" || signal === "SIGABRT") && explainSandbox(electron);
  if (advice) tell(advice);
  if (advice || (failed && performance.now() - started < START_MILLISECONDS))
    return "Electron could not start";
  if (failed) throw new ScoriaError({ message: "the desktop app ended unexpectedly" }, "internal");
  return undefined;
}
