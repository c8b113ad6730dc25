import { afterAll, afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { openWorkbench } from "../../../src/main/api/workbench.ts";
import { Engine } from "../../../src/main/engine/engine.ts";
import { openExperiment } from "../../../src/main/engine/open-experiment.ts";
import { runOpenExperiment } from "../../../src/main/engine/run/run-experiment.ts";
import { DRIVERS } from "../../support/drivers.ts";
import { Folder } from "../../support/folder.ts";
import { LARGE_KERNEL, largeExperiment } from "../../support/large-kernel.ts";
import { QUICK } from "../profile/support.ts";
import { adding, documentIn, writeKernels } from "./kernels.ts";

const folder = new Folder();
folder.write("large.wat", LARGE_KERNEL);
writeKernels(folder);
afterAll(() => folder.remove());

let [tests, experiments] = [0, 0];
beforeEach(() => void vi.stubEnv("SCORIA_CACHE", folder.path(`cache-${tests++}`)));
afterEach(() => void vi.unstubAllEnvs());

/** Each has another workgroup, so it is a kernel of which nothing has been learnt. */
const newLarge = (first, step = {}) =>
  documentIn(folder, largeExperiment(first, { workgroup: [4 + experiments++], ...step }));
const stagesOf = ({ phases }) => phases.map(({ stage }) => stage);
const isInterpreterNote = ({ message }) => message.includes("is interpreted");

function connect(options = {}) {
  const engine = new Engine({ validation: true, ...options });
  const progress = [];
  const { api } = openWorkbench(engine, (event, value) => event === "progress" && progress.push(value));
  return { engine, api, progress };
}

describe.for(DRIVERS)("on $name", ({ manifest }) => {
  it("a revision is announced, timed apart and reported, and a second engine needs none", async () => {
    const document = newLarge(0);
    const [first, second] = [1, 2].map(() => connect({ env: { VK_ICD_FILENAMES: manifest } }));
    try {
      const report = await first.api.run(document);
      expect(report).toMatchObject({ ok: true, diagnostics: [], steps: [{ strategy: "compile" }] });
      const builds = ["cpu-profile", "recompile", "pipeline"];
      expect(
        stagesOf(report)
          .filter((stage) => builds.includes(stage))
          .slice(-3),
      ).toEqual(builds);
      report.phases.slice(1).forEach(({ startNs }, index) => {
        const before = report.phases[index];
        expect(startNs).toBeGreaterThanOrEqual(before.startNs + before.durationNs);
      });
      const { bytes } = first.progress.find(({ stage }) => stage === "compile");
      expect(bytes).toBeGreaterThan(10_000);
      expect(first.progress.filter((each) => each.bytes).slice(-3)).toEqual([
        { stage: "cpu-profile", label: "large.wat", bytes },
        { stage: "recompile", label: "large.wat", bytes },
        { stage: "pipeline", label: "large.wat", bytes: report.steps[0].shaderBytes },
      ]);

      const asked = [];
      const again = await second.engine.takeTurn((job) => {
        const call = job.helper.call.bind(job.helper);
        job.helper.call = (options, task, ...values) => (asked.push(task), call(options, task, ...values));
        return runOpenExperiment(job, openExperiment(document));
      });
      expect(again).toMatchObject({ ok: true, steps: [{ shaderBytes: report.steps[0].shaderBytes }] });
      expect(stagesOf(again)).toEqual(["toolchain", "compile", "pipeline", "upload", "upload", "dispatch"]);
      expect(asked).not.toContain("compile");
    } finally {
      await Promise.all([first.engine.dispose(), second.engine.dispose()]);
    }
  });
});

describe("a large kernel", () => {
  const { engine, api } = connect();
  afterAll(() => engine.dispose());

  it("is listed as the shader that ran, and is noted as interpreted only once it has been", async () => {
    const { workgroup } = JSON.parse(newLarge(0).text).steps[0];
    const document = newLarge(0, { workgroup });
    expect(await api.listing(document, 0)).toMatchObject({
      shader: { strategy: "interpret", isProvisional: true },
      diagnostics: [],
    });
    const { steps } = await api.run(document);
    const compiled = await api.listing(document, 0);
    expect(compiled.shader).toEqual({
      strategy: "compile",
      shaderBytes: steps[0].shaderBytes,
      pauses: false,
    });
    expect(compiled.spirv.sourceLines).toContain(3);

    // This input loses the compiled shader's bet, and runs too much code to compile.
    const report = await api.run(newLarge(1000, { workgroup }));
    expect(report).toMatchObject({ ok: true, steps: [{ strategy: "interpret" }] });
    const interpreted = await api.listing(document, 0);
    expect(interpreted.shader).toMatchObject({
      strategy: "interpret",
      shaderBytes: report.steps[0].shaderBytes,
    });
    for (const { diagnostics } of [report, interpreted])
      expect(diagnostics.filter(isInterpreterNote)).toHaveLength(1);
  });

  it("is compiled for the profiler, whose first run is cold every time", async () => {
    const document = newLarge(0);
    for (let time = 0; time < 2; time++) {
      const { steps, timeline } = await api.profile(document, { budget: QUICK, explain: false });
      expect(steps[0].strategy).toBe("compile");
      expect(timeline.map(({ activity }) => activity).slice(-5)).toEqual([
        "cpu-profile",
        "recompile",
        "pipeline",
        "dispatch",
        "readback",
      ]);
    }
  });

  it("is marked in a race if it is interpreted", async () => {
    const path = folder.write("compiled.scoria.json", documentIn(folder, { steps: [adding(1)] }).text);
    const document = documentIn(folder, { steps: [adding(1, { strategy: "interpret" })] });
    const { base, challenger } = await api.race(document, { path }, { budget: QUICK });
    expect([base.caveat, challenger.caveat]).toEqual(["interpreted", undefined]);
  });

  it.each([
    ["cpu-profile", /while profiling the kernel "large.wat" on the CPU$/],
    ["recompile", /while compiling the kernel "large.wat" again$/],
    ["pipeline", /while the driver was building the pipeline of "large.wat" \([\d.]+ K?i?B of SPIR-V\)$/],
  ])("can be ended in the stage %s, which a time-out names", async (stage, message) => {
    const controller = new AbortController();
    const onProgress = (progress) => {
      if (progress.stage === stage && progress.bytes) controller.abort(new DOMException("", "TimeoutError"));
    };
    const open = openExperiment(newLarge(0));
    const running = engine.takeTurn((job) => runOpenExperiment(job, open), {
      signal: controller.signal,
      onProgress,
    });
    await expect(running).rejects.toMatchObject({
      diagnostics: [{ message: expect.stringMatching(message), help: expect.stringContaining('"strategy"') }],
    });
  });

  it("runs while the editor's analysis is busy", async () => {
    const helper = await engine.perform(async (job) => job.helper, { isBackground: true });
    const spy = vi.spyOn(helper, "call").mockImplementation(() => new Promise(() => {}));
    const listing = api.listing(newLarge(0), 0).catch(({ failure }) => failure);
    await vi.waitFor(() => expect(spy).toHaveBeenCalled(), 30_000);
    expect((await api.run(newLarge(0))).ok).toBe(true);
    await api.stop();
    expect(await listing).toBe("cancelled");
  });
});
