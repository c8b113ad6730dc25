// The Electron shell. It starts an engine, opens the window, and connects the two over IPC.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { app, dialog, Menu } from "electron";
import type { BrowserWindow } from "electron";
import { DESKTOP_CHANNELS } from "../../protocol/desktop.ts";
import { Engine } from "../engine/engine.ts";
import { FileAccess } from "../engine/files/access.ts";
import { menuTemplate } from "./menu.ts";
import { lockDown, registerScheme } from "./security.ts";
import { openWindow } from "./window.ts";

// Unpackaged, Electron's first argument is the app itself.
const [named] = process.argv.filter((argument) => !argument.startsWith("-")).slice(app.isPackaged ? 1 : 2);
// A Linux file manager may pass a URL.
let firstFile = named && resolve(named.startsWith("file:///") ? fileURLToPath(named) : named);
let window: BrowserWindow | undefined;

function showFile(path: unknown): void {
  if (window?.isMinimized()) window.restore();
  window?.focus();
  if (typeof path !== "string") return;
  if (window) window.webContents.send(DESKTOP_CHANNELS.openFile, path);
  else firstFile = path;
}

async function start(): Promise<void> {
  registerScheme();
  app.on("second-instance", (_event, _arguments, _folder, data) => showFile(Object(data).file));
  app.on("open-file", (event, path) => {
    event.preventDefault();
    showFile(path);
  });
  await app.whenReady();

  lockDown();
  const engine = new Engine({
    access: new FileAccess(app.isPackaged ? app.getPath("documents") : undefined),
  });
  window = openWindow(engine, firstFile);
  window.on("closed", () => (window = undefined));
  const template = menuTemplate((command) => window?.webContents.send(DESKTOP_CHANNELS.menu, command));
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));

  app.on("window-all-closed", () => app.quit());
  app.once("will-quit", (event) => {
    event.preventDefault();
    void engine.dispose().finally(() => app.exit());
  });
}

// Not awaited: Electron is not ready until its main module has finished.
if (app.requestSingleInstanceLock({ file: firstFile })) {
  start().catch((error: Error) => {
    dialog.showErrorBox("Scoria could not start", error.message);
    app.exit(1);
  });
} else {
  app.quit();
}
