// Electron's preload script. It exposes only a few message channels, so that the page has no access to Node.
import { contextBridge, ipcRenderer, webUtils } from "electron";
import { DESKTOP_CHANNELS } from "../protocol/desktop.ts";
import type { DesktopBridge } from "../protocol/desktop.ts";

/** The listener gets the payload alone: the event would hand the page all of `ipcRenderer`. */
function listen<Payload>(channel: string, listener: (payload: Payload) => void): void {
  ipcRenderer.on(channel, (_event, payload: Payload) => listener(payload));
}

const bridge: DesktopBridge = {
  send: (message) => ipcRenderer.send(DESKTOP_CHANNELS.rpc, message),
  onMessage: (listener) => listen(DESKTOP_CHANNELS.rpc, listener),
  onMenuCommand: (listener) => listen(DESKTOP_CHANNELS.menu, listener),
  onOpenFile: (listener) => listen(DESKTOP_CHANNELS.openFile, listener),
  pathForFile: (file) => webUtils.getPathForFile(file),
  chooseFileToOpen: (kind) => ipcRenderer.invoke(DESKTOP_CHANNELS.chooseOpen, kind),
  chooseFileToSave: (suggestedPath) => ipcRenderer.invoke(DESKTOP_CHANNELS.chooseSave, suggestedPath),
};

contextBridge.exposeInMainWorld("scoriaDesktop", bridge);
