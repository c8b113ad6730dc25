import { app, protocol, session } from "electron";
import type { WebFrameMain } from "electron";
import { readWindowFile } from "../api/window-files.ts";

/** A custom scheme gives the page its own origin. A page loaded from `file:` could read any file. */
const SCHEME = "scoria";

export const WINDOW_URL = `${SCHEME}://app/`;

/** Must run before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

/**
 * Lets the page load its own files and write to the clipboard. Navigation, new windows and other
 * permissions are denied.
 */
export function lockDown(): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const file = url.startsWith(WINDOW_URL) ? await readWindowFile(new URL(url).pathname) : undefined;
    return file ? new Response(file.body, { headers: file.headers }) : new Response(null, { status: 404 });
  });

  const allowed = (permission: string): boolean => permission === "clipboard-sanitized-write";
  session.defaultSession.setPermissionRequestHandler((_contents, permission, answer) =>
    answer(allowed(permission)),
  );
  session.defaultSession.setPermissionCheckHandler((_contents, permission) => allowed(permission));

  app.on("web-contents-created", (_event, contents) => {
    contents.on("will-navigate", (event) => {
      if (event.url !== WINDOW_URL) event.preventDefault();
    });
    contents.on("will-attach-webview", (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: "deny" }));
  });
}

export function isOwnPage(frame: WebFrameMain | null): boolean {
  return frame !== null && frame.parent === null && frame.url.startsWith(WINDOW_URL);
}
