import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { WINDOW_FILES } from "../base/locations.ts";

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".woff2": "font/woff2",
};

/** The page states the rest of its content security policy itself; `frame-ancestors` works only as a header. */
const SECURITY_HEADERS = {
  "content-security-policy": "frame-ancestors 'none'; script-src 'self'; object-src 'none'; base-uri 'none'",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};

export interface WindowFile {
  readonly body: Uint8Array<ArrayBuffer>;
  readonly headers: Readonly<Record<string, string>>;
}

/** A file of the built window, for both shells that show it. No other path can be named. */
export async function readWindowFile(urlPath: string): Promise<WindowFile | undefined> {
  const name = urlPath === "/" ? "index.html" : /^\/(assets\/[\w-][\w.-]*)$/.exec(urlPath)?.[1];
  const type = name && CONTENT_TYPES[extname(name)];
  const body = type && (await readFile(join(WINDOW_FILES, name)).catch(() => undefined));
  return body ? { body, headers: { ...SECURITY_HEADERS, "content-type": type } } : undefined;
}
