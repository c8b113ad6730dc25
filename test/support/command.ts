import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { PACKAGE_ROOT } from "../../src/main/base/locations.ts";

export const SCORIA: string = join(PACKAGE_ROOT, "bin", "scoria.js");

export interface CommandOptions {
  readonly cwd: string;
  readonly env?: NodeJS.ProcessEnv;
  /** Limits for the shell's `ulimit`, such as `-f 8`. */
  readonly ulimits?: readonly string[];
}

/** Runs the built `scoria`. */
export async function scoria(
  parameters: readonly string[],
  { cwd, env, ulimits = [] }: CommandOptions,
): Promise<{ code: number; stdout: string; stderr: string }> {
  const script = [...ulimits.map((limit) => `ulimit ${limit}`), 'exec "$@"'].join(" && ");
  const child = spawn("sh", ["-c", script, "sh", process.execPath, SCORIA, ...parameters], {
    cwd,
    env: { ...process.env, SCORIA_STATE: join(cwd, ".state"), ...env },
  });
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "exit"),
  ]);
  // Any build can be slow on a busy machine.
  return { code, stdout, stderr: stderr.replace(/^Still .*…\n/gm, "") };
}
