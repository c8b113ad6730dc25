import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { PACKAGE_ROOT } from "../../src/main/base/locations.ts";

export interface ServerOptions {
  /** The folder to serve. */
  readonly folder: string;
  /** Where drafts, preferences and history go. */
  readonly state: string;
  readonly file?: string;
  readonly env?: NodeJS.ProcessEnv;
  /** The script of another install. By default, this checkout's. */
  readonly command?: string;
}

export interface Server {
  readonly url: string;
  readonly pid: number;
  /** Its standard error so far. */
  log(): string;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

/** Starts the built `scoria serve`, as a user would. */
export async function startServer({ folder, state, file, env, command }: ServerOptions): Promise<Server> {
  const parameters = [
    command ?? join(PACKAGE_ROOT, "bin", "scoria.js"),
    "serve",
    "--folder",
    folder,
    "--port",
    "0",
    ...(file ? [file] : []),
  ];
  const child = spawn(process.execPath, parameters, {
    cwd: folder,
    env: { ...process.env, SCORIA_STATE: state, ...env },
  });
  let log = "";
  child.stderr.on("data", (chunk: Buffer) => (log += chunk));
  const exited = once(child, "exit");
  const [line] = await Promise.race([once(createInterface(child.stdout), "line"), exited]);
  if (typeof line !== "string") throw new Error(`scoria serve did not start:\n${log}`);
  return {
    url: line,
    pid: child.pid!,
    log: () => log,
    async stop(signal: NodeJS.Signals = "SIGTERM"): Promise<void> {
      child.kill(signal);
      await exited;
    },
  };
}
