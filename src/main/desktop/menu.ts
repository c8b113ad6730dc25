import type { MenuItemConstructorOptions as MenuItem } from "electron";
import type { MenuCommand } from "../../protocol/desktop.ts";

const SEPARATOR: MenuItem = { type: "separator" };

export function menuTemplate(send: (command: MenuCommand) => void): MenuItem[] {
  const isMac = process.platform === "darwin";
  // The page handles the keys, as it must in a browser. The menu only shows them.
  const item = (label: string, command: MenuCommand, accelerator?: string): MenuItem => ({
    label,
    accelerator,
    registerAccelerator: false,
    click: () => send(command),
  });
  const file = [
    item("New…", "new", "CmdOrCtrl+N"),
    item("Open…", "open", "CmdOrCtrl+O"),
    item("Add a Step…", "open-kernel", "CmdOrCtrl+Shift+O"),
    item("Examples…", "gallery", "CmdOrCtrl+E"),
    SEPARATOR,
    item("Save", "save", "CmdOrCtrl+S"),
    item("Save As…", "save-as", "CmdOrCtrl+Shift+S"),
    SEPARATOR,
    { role: isMac ? "close" : "quit" } as const,
  ];
  const edit = [
    item("Undo", "undo", "CmdOrCtrl+Z"),
    item("Redo", "redo", "CmdOrCtrl+Shift+Z"),
    SEPARATOR,
    ...roles("cut", "copy", "paste", "selectAll"),
  ];
  const run = [
    item("Run", "run", "CmdOrCtrl+Enter"),
    item("Verify", "verify", "CmdOrCtrl+Shift+Enter"),
    item("Profile", "profile", "F7"),
    item("Stop", "stop", "CmdOrCtrl+."),
    SEPARATOR,
    item("Check the Devices…", "doctor", "Alt+Shift+K"),
  ];
  const view = [
    item("Commands…", "palette", "CmdOrCtrl+K"),
    item("Switch Theme", "theme", "Alt+Shift+D"),
    SEPARATOR,
    ...roles("resetZoom", "zoomIn", "zoomOut", "togglefullscreen"),
    SEPARATOR,
    ...roles("reload", "toggleDevTools"),
  ];
  return [
    ...(isMac ? roles("appMenu") : []),
    { label: "&File", submenu: file },
    { label: "&Edit", submenu: edit },
    { label: "&Run", submenu: run },
    { label: "&View", submenu: view },
    ...roles("windowMenu"),
  ];
}

function roles(...names: MenuItem["role"][]): MenuItem[] {
  return names.map((role) => ({ role }));
}
