export type MenuCommand =
  | "new"
  | "open"
  | "open-kernel"
  | "gallery"
  | "save"
  | "save-as"
  | "undo"
  | "redo"
  | "run"
  | "verify"
  | "profile"
  | "stop"
  | "doctor"
  | "palette"
  | "theme";

export type FileKind = "experiment" | "kernel" | "any";

/** What the preload script puts at `window.scoriaDesktop`. It is absent in a browser. */
export interface DesktopBridge {
  /** Sends an RPC message, encoded as for the WebSocket: see codec.ts. */
  send(message: string): void;
  onMessage(listener: (message: string) => void): void;
  onMenuCommand(listener: (command: MenuCommand) => void): void;
  /** The system asked the running app to open a file. */
  onOpenFile(listener: (path: string) => void): void;
  /** The path of a dropped `File`. */
  pathForFile(file: File): string;
  /** Both file dialogs return `undefined` when the user cancels. The kind `experiment` also offers kernels. */
  chooseFileToOpen(kind: FileKind): Promise<string | undefined>;
  chooseFileToSave(suggestedPath: string): Promise<string | undefined>;
}

declare global {
  interface Window {
    readonly scoriaDesktop?: DesktopBridge;
  }
}

export const DESKTOP_CHANNELS = {
  rpc: "scoria:rpc",
  menu: "scoria:menu",
  openFile: "scoria:open-file",
  chooseOpen: "scoria:choose-open",
  chooseSave: "scoria:choose-save",
} as const;
