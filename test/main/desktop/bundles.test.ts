// The built main and preload scripts, wired together through a stand-in for Electron. This checks what Scoria
// asks of Electron, not what Electron then does: that is launch.test.ts.
import { EventEmitter } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { PACKAGE_ROOT } from "../../../src/main/base/locations.ts";
import { decodeMessage, encodeMessage } from "../../../src/protocol/codec.ts";

const OWN_FRAME = { parent: null, url: "scoria://app/" };

const ipcRenderer = new EventEmitter();
const handlers = new Map();
const contents = Object.assign(new EventEmitter(), {
  ipc: Object.assign(new EventEmitter(), { handle: (channel, handler) => handlers.set(channel, handler) }),
  send: (channel, payload) => ipcRenderer.emit(channel, { sender: ipcRenderer }, payload),
  setWindowOpenHandler: vi.fn(),
});
const app = Object.assign(new EventEmitter(), {
  requestSingleInstanceLock: () => true,
  whenReady: async () => {},
  exit: vi.fn(),
});
const electron = {
  app,
  BrowserWindow: vi.fn(function () {
    app.emit("web-contents-created", {}, contents);
    return Object.assign(new EventEmitter(), {
      webContents: contents,
      loadURL: vi.fn(),
      isMinimized: vi.fn(),
      focus: vi.fn(),
    });
  }),
  Menu: { buildFromTemplate: vi.fn(), setApplicationMenu: vi.fn() },
  dialog: { showOpenDialog: async () => ({ filePaths: ["/chosen.wat"] }), showErrorBox: console.error },
  protocol: { registerSchemesAsPrivileged: vi.fn(), handle: vi.fn() },
  session: { defaultSession: { setPermissionRequestHandler: vi.fn(), setPermissionCheckHandler: vi.fn() } },
};
let bridge, senderFrame;

beforeAll(async () => {
  vi.doMock("electron", () => electron);
  await import(join(PACKAGE_ROOT, JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")).main));
  await vi.waitFor(() => expect(electron.Menu.setApplicationMenu).toHaveBeenCalled());

  // As in a sandbox: a plain script, which may require nothing but Electron.
  Object.assign(ipcRenderer, {
    send: (channel, payload) => contents.ipc.emit(channel, { senderFrame }, payload),
    invoke: (channel, payload) => handlers.get(channel)({ senderFrame }, payload),
  });
  const contextBridge = { exposeInMainWorld: (_, exposed) => (bridge = exposed) };
  const require = (name) => (expect(name).toBe("electron"), { contextBridge, ipcRenderer });
  runInNewContext(readFileSync(electron.BrowserWindow.mock.calls[0][0].webPreferences.preload, "utf8"), {
    require,
  });
});

afterAll(async () => {
  app.emit("will-quit", { preventDefault() {} });
  await vi.waitFor(() => expect(app.exit).toHaveBeenCalledWith());
});

it("asks for a sandboxed, isolated window that can go nowhere and is granted nothing", () => {
  const [{ webPreferences }] = electron.BrowserWindow.mock.calls[0];
  expect(webPreferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false });
  const navigation = { url: "file:///dropped.html", preventDefault: vi.fn() };
  contents.emit("will-navigate", navigation);
  expect(navigation.preventDefault).toHaveBeenCalled();
  expect(contents.setWindowOpenHandler.mock.calls[0][0]()).toEqual({ action: "deny" });
  expect(electron.session.defaultSession.setPermissionCheckHandler.mock.calls[0][0](contents, "media")).toBe(
    false,
  );
});

it("serves the page, under a strict policy, and no other file", async () => {
  const [, load] = electron.protocol.handle.mock.calls[0];
  const page = await (await load({ url: "scoria://app/" })).text();
  expect(page).toMatch(/default-src '(none|self)'/);
  expect(page).not.toContain("unsafe-eval");
  for (const [, name] of page.matchAll(/(?:src|href)="([^"]+)"/g)) {
    expect((await load({ url: new URL(name, "scoria://app/").href })).status, name).toBe(200);
  }
  expect((await load({ url: "scoria://app/../main/cli.js" })).status).toBe(404);
});

it("answers the page through the preload, and no other frame", async () => {
  const replies = [];
  bridge.onMessage((...values) => replies.push(values.map(decodeMessage)));
  for (senderFrame of [
    { parent: null, url: "https://site.example/" },
    { ...OWN_FRAME, parent: {} },
    null,
    OWN_FRAME,
  ]) {
    bridge.send(encodeMessage({ t: "q", i: "1", m: "relativePath", a: ["/a/e.json", "/a/k.wat"] }));
    expect(await bridge.chooseFileToOpen("kernel")).toBe(
      senderFrame === OWN_FRAME ? "/chosen.wat" : undefined,
    );
  }
  await vi.waitFor(() => expect(replies).toMatchObject([[{ r: "k.wat" }]]));
});

it("passes on menu commands, and the file of a second launch", () => {
  const heard = vi.fn();
  bridge.onMenuCommand(heard);
  bridge.onOpenFile(heard);
  const items = electron.Menu.buildFromTemplate.mock.calls[0][0].flatMap(({ submenu = [] }) => submenu);
  items.find(({ label }) => label === "Save").click();
  app.emit("second-instance", {}, [], "/", { file: "/other.wat" });
  expect(heard.mock.calls).toEqual([["save"], ["/other.wat"]]);
});
