import { expect } from "vitest";
import { Engine } from "../../../src/main/engine/engine.ts";
import { openExperiment } from "../../../src/main/engine/open-experiment.ts";
import { runOpenExperiment } from "../../../src/main/engine/run/run-experiment.ts";
import { formatDiagnostic } from "../../../src/protocol/diagnostic.ts";
import type { RunOptions } from "../../../src/protocol/run.ts";
import { Folder } from "../../support/folder.ts";
import { documentIn } from "./kernels.ts";

export const X = "layout(binding = 0) buffer X { uint x[]; };";

/** An engine with the validation layer on, for steps on a buffer `x` that starts as 1, 2, 3, 4. */
export class ShaderBench {
  readonly folder = new Folder();
  readonly engine: Engine;

  constructor(env?: NodeJS.ProcessEnv) {
    this.engine = new Engine({ validation: true, env });
  }

  /** `code` starts on line 3, or on line 4 after any extensions. */
  glsl(code: string, ...extensions: string[]): string {
    const head = extensions.map((name) => `#extension ${name} : require\n`).join("");
    return this.folder.write("k.comp", `#version 450\n${head}${X}\n${code}`);
  }

  document(steps: object[], buffers = {}) {
    return documentIn(this.folder, {
      buffers: { x: { type: "u32", init: { values: [1, 2, 3, 4] } }, ...buffers },
      steps: steps.map((step) => ({ threads: [1], bindings: { "0:0": "x" }, ...step })),
    });
  }

  open(steps: object[], buffers = {}) {
    return openExperiment(this.document(steps, buffers));
  }

  run(steps: object | object[], { buffers = {}, ...options }: RunOptions & { buffers?: object } = {}) {
    return this.engine.takeTurn(async (job) => {
      const report = await runOpenExperiment(job, this.open([steps].flat(), buffers), options);
      const messages = (wanted: string) =>
        report.diagnostics
          .filter(({ severity = "error" }) => severity === wanted)
          .map(({ message }) => message);
      expect(messages("error").filter((message) => message.includes("validation layer"))).toEqual([]);
      const x = [...new Uint32Array((await job.device(options.device).readBuffer("x")).buffer)];
      return { ...report, x, errors: messages("error"), warnings: messages("warning") };
    });
  }

  async dispose(): Promise<void> {
    await this.engine.dispose();
    this.folder.remove();
  }
}

export function refusalOf(work: Promise<unknown>): Promise<string> {
  return work.then(
    () => "it was accepted",
    (error) => error.diagnostics?.map((each) => formatDiagnostic(each)).join("\n") ?? error,
  );
}
