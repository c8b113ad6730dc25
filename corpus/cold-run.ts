import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../src/main/base/locations.ts";
import type { RunReport } from "../src/protocol/run.ts";

/** Well past the limit, so that a slow program still shows where its time goes. */
const TIMEOUT_SECONDS = 60;

export interface ColdRun {
  /** From the start of the process to its end. */
  readonly seconds: number;
  /** An experiment that could not run has only `ok` and `diagnostics`. */
  readonly report: Pick<RunReport, "ok" | "diagnostics"> & Partial<RunReport>;
}

/** Runs the built `scoria run` as a user's first time, with nothing in Scoria's caches or the driver's. */
export function runCold(experiment: string, device: number): ColdRun {
  const state = mkdtempSync(join(tmpdir(), "scoria-cold-"));
  const env = { ...process.env, SCORIA_STATE: state, SCORIA_CACHE: state, MESA_SHADER_CACHE_DISABLE: "true" };
  const command = [join(PACKAGE_ROOT, "bin", "scoria.js"), "run", experiment, "--json"];
  const options = [`--device=${device}`, `--timeout=${TIMEOUT_SECONDS}`];
  const start = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, [...command, ...options], { env, encoding: "utf8" });
  const seconds = (performance.now() - start) / 1000;
  rmSync(state, { recursive: true, force: true });
  const report = stdout ? JSON.parse(stdout) : { ok: false, diagnostics: [{ message: stderr.trim() }] };
  return { seconds, report };
}
