import { join } from "node:path";
import { BrowserWindow, dialog } from "electron";
import type { FileFilter } from "electron";
import { DATA_EXTENSIONS } from "../../experiment/data/file-formats.ts";
import { DESKTOP_CHANNELS } from "../../protocol/desktop.ts";
import type { FileKind } from "../../protocol/desktop.ts";
import { KERNEL_EXTENSIONS } from "../../protocol/source.ts";
import { connect } from "../api/connection.ts";
import type { Connection } from "../api/connection.ts";
import { PACKAGE_ROOT, RESOURCES } from "../base/locations.ts";
import type { Engine } from "../engine/engine.ts";
import { isOwnPage, WINDOW_URL } from "./security.ts";

const KERNELS = Object.keys(KERNEL_EXTENSIONS).map((extension) => extension.slice(1));

const FILTERS: Readonly<Record<FileKind, FileFilter[]>> = {
  experiment: [
    { name: "Experiments, kernels and data", extensions: ["scoria", ...KERNELS, ...DATA_EXTENSIONS] },
  ],
  kernel: [{ name: "Kernels", extensions: KERNELS }],
  any: [],
};

export function openWindow(engine: Engine, file: string | undefined): BrowserWindow {
  const window = new BrowserWindow({
    width: 1440,
    height: 900,
    minWidth: 800,
    minHeight: 560,
    show: false,
    icon: join(RESOURCES, "icons", "icon.png"),
    webPreferences: {
      preload: join(PACKAGE_ROOT, "out", "preload", "index.cjs"),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      // The spell checker would download dictionaries.
      spellcheck: false,
    },
  });
  window.once("ready-to-show", () => window.show());
  connectEngine(window, engine, file);
  offerDialogs(window);
  void window.loadURL(WINDOW_URL);
  return window;
}

/** Each load of the page gets a connection of its own, as it would from `serve`. */
function connectEngine(window: BrowserWindow, engine: Engine, file: string | undefined): void {
  const contents = window.webContents;
  let connection: Connection | undefined;
  const disconnect = (): void => {
    connection?.close();
    connection = undefined;
  };
  contents.ipc.on(DESKTOP_CHANNELS.rpc, (event, message: unknown) => {
    if (!isOwnPage(event.senderFrame) || typeof message !== "string") return;
    connection ??= connect(engine, (reply) => contents.send(DESKTOP_CHANNELS.rpc, reply), file);
    connection.receive(message);
  });
  contents.on("did-navigate", disconnect);
  contents.on("destroyed", disconnect);
  contents.on("render-process-gone", (_event, { reason }) => {
    disconnect();
    if (reason === "crashed" || reason === "oom") contents.reload();
  });
}

function offerDialogs(window: BrowserWindow): void {
  const { ipc } = window.webContents;
  ipc.handle(DESKTOP_CHANNELS.chooseOpen, async (event, kind: FileKind) => {
    if (!isOwnPage(event.senderFrame) || !Object.hasOwn(FILTERS, kind)) return undefined;
    const filters = [...FILTERS[kind], { name: "All files", extensions: ["*"] }];
    const { filePaths } = await dialog.showOpenDialog(window, { filters, properties: ["openFile"] });
    return filePaths[0];
  });
  ipc.handle(DESKTOP_CHANNELS.chooseSave, async (event, defaultPath: unknown) => {
    if (!isOwnPage(event.senderFrame) || typeof defaultPath !== "string") return undefined;
    const { canceled, filePath } = await dialog.showSaveDialog(window, {
      defaultPath,
      properties: ["createDirectory", "showOverwriteConfirmation"],
    });
    return canceled ? undefined : filePath;
  });
}
