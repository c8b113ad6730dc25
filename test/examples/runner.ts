import { readFileSync } from "node:fs";
import { afterAll, describe, expect, it } from "vitest";
import { Engine } from "../../src/main/engine/engine.ts";
import { openExperiment } from "../../src/main/engine/open-experiment.ts";
import { runOpenExperiment } from "../../src/main/engine/run/run-experiment.ts";
import { formatDiagnostic } from "../../src/protocol/diagnostic.ts";
import type { RunOptions, RunReport } from "../../src/protocol/run.ts";
import { MANIFESTS } from "../support/drivers.ts";

export interface Outcome extends RunReport {
  readonly contents: Record<string, ArrayBuffer>;
}

/** Runs the experiment at `path`, or `text` as if it were there. */
export type Run = (path: string, options?: RunOptions, text?: string) => Promise<Outcome>;

/** A `describe` for each CPU driver, with an engine whose runs fail on any message from the validation layer. */
export function describeEachEngine(title: string, body: (run: Run, driver: string) => void) {
  describe.each(Object.entries(MANIFESTS))(`${title} on %s`, (driver, manifest) => {
    if (!manifest) return void it.skip(`${driver} is not installed`, () => {});
    const engine = new Engine({ validation: true, env: { VK_ICD_FILENAMES: manifest } });
    afterAll(() => engine.dispose());
    const run: Run = (path, options = {}, text = readFileSync(path, "utf8")) =>
      engine.takeTurn(
        async (job) => {
          const report = await runOpenExperiment(job, openExperiment({ path, text }), options);
          const contents = {};
          for (const { name } of report.buffers) {
            contents[name] = new Uint8Array(await job.device().readBuffer(name)).buffer;
          }
          return { ...report, contents };
        },
        { signal: AbortSignal.timeout(100_000) },
      );
    body(run, driver);
  });
}

/** Notes on slow paths are allowed; errors and warnings are not. */
export function expectClean({ ok, diagnostics }: RunReport) {
  expect(diagnostics.filter(({ severity }) => severity !== "note").map(formatDiagnostic)).toEqual([]);
  expect(ok).toBe(true);
}
