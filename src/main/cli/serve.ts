import { once } from "node:events";
import { stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { EXAMPLES } from "../base/locations.ts";
import { Engine } from "../engine/engine.ts";
import { FileAccess, isInside } from "../engine/files/access.ts";
import { serve } from "../server/server.ts";
import { interruptible } from "./lifetime.ts";
import { print, tell } from "./output.ts";

export interface ServeFlags {
  readonly port?: number;
  readonly folder?: string;
}

/** Serves until the user ends it. */
export async function serveCommand(named: string | undefined, flags: ServeFlags): Promise<void> {
  const path = resolve(named ?? ".");
  const file = (await stat(path)).isDirectory() ? undefined : path;
  // Examples are read-only, so serve the working folder, where the user can save a copy.
  const folder = resolve(flags.folder ?? (isInside(path, EXAMPLES) ? "." : file ? dirname(file) : path));
  if (!(await stat(folder)).isDirectory())
    throw new ScoriaError({ file: folder, message: "this is not a folder" });
  const access = new FileAccess(folder, true);
  if (file) await access.forReading(file);

  const engine = new Engine({ access });
  const server = await serve(engine, { port: flags.port, file });
  await interruptible(async (signal) => {
    print(server.url);
    tell(`Serving ${folder}. Open the URL in a browser; Ctrl+C stops.`);
    await once(signal, "abort");
    await server.close();
    await engine.dispose();
  });
}
