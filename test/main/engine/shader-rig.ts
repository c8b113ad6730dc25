import { afterAll, expect } from "vitest";
import { layoutOf } from "../../../src/experiment/data/element-type.ts";
import { NUMBER_FORMATS, viewOf } from "../../../src/experiment/data/number-types.ts";
import { Engine } from "../../../src/main/engine/engine.ts";
import { openExperiment } from "../../../src/main/engine/open-experiment.ts";
import { openFile } from "../../../src/main/engine/queries/open-file.ts";
import { runOpenExperiment } from "../../../src/main/engine/run/run-experiment.ts";
import { formatDiagnostic } from "../../../src/protocol/diagnostic.ts";
import { Folder } from "../../support/folder.ts";
import { documentIn } from "./kernels.ts";

export const counting = (count: number, first = 0, step = 1) =>
  Array.from({ length: count }, (_, index) => first + index * step);

/** Bindings of set 0, numbered in order. */
export const inOrder = (...bindings: unknown[]) =>
  Object.fromEntries(bindings.map((binding, index) => [`0:${index}`, binding]));

/** An engine on one driver, for the tests of one `describe`. A validation message fails the run that caused it. */
export function shaderRig(manifest: string) {
  const folder = new Folder();
  const engine = new Engine({ validation: true, env: { VK_ICD_FILENAMES: manifest } });
  afterAll(() => engine.dispose().then(() => folder.remove()));
  let count = 0;

  const open = (buffers: object, ...steps: object[]) =>
    openExperiment(documentIn(folder, { buffers, steps }));
  const runOpen = (experiment, request = {}) =>
    engine.takeTurn(async (job) => {
      const report = await runOpenExperiment(job, experiment, request);
      expect(report.diagnostics.filter(({ severity = "error" }) => severity === "error")).toEqual([]);
      const values: Record<string, number[]> = {};
      for (const { name, type, length } of report.buffers) {
        const view = viewOf(await job.device().readBuffer(name));
        const { fields, stride } = layoutOf(type);
        values[name] = counting(length, 0, stride).flatMap((at) =>
          fields.map((field) => Number(NUMBER_FORMATS[field.type].read(view, at + field.offset))),
        );
      }
      return { ...report, values, told: report.diagnostics.map(({ message }) => message) };
    });
  const run = (...parts: Parameters<typeof open>) => runOpen(open(...parts));
  return {
    engine,
    folder,
    open,
    run,
    runOpen,
    /** Writes a shader, in which `id` is the thread's position. */
    shader: (code: string, ...extensions: string[]) =>
      folder.write(
        `k${count++}.comp`,
        [
          "#version 450",
          ...extensions.map((name) => `#extension GL_EXT_${name} : require`),
          "#define id ivec3(gl_GlobalInvocationID)",
          code,
        ].join("\n"),
      ),
    refusal: async (...parts: Parameters<typeof open>) => {
      try {
        await run(...parts);
        return "it ran";
      } catch (error) {
        return error.diagnostics?.map((each) => formatDiagnostic(each)).join("\n") ?? error;
      }
    },
    /** Runs the experiment that is proposed for a bare shader. */
    async propose(kernel: string) {
      const proposal = openExperiment(await engine.takeTurn((job) => openFile(job, kernel)));
      return { ...(await runOpen(proposal)), experiment: proposal.experiment };
    },
  };
}
