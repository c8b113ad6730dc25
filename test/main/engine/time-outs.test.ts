import { afterAll, expect, it, vi } from "vitest";
import { Engine } from "../../../src/main/engine/engine.ts";
import { openExperiment } from "../../../src/main/engine/open-experiment.ts";
import { runOpenExperiment } from "../../../src/main/engine/run/run-experiment.ts";
import { Folder } from "../../support/folder.ts";
import { adding, COUNTING, documentIn, writeKernels } from "./kernels.ts";

const folder = new Folder();
const engine = new Engine();
writeKernels(folder);
afterAll(() => engine.dispose().then(() => folder.remove()));

const open = openExperiment(
  documentIn(folder, {
    buffers: { x: { ...COUNTING, expect: { values: [1, 2, 3, 4] } } },
    steps: [adding(1)],
  }),
);

it.each([
  ["building", 'building the source of "add.wat"', /macro/],
  ["opening", "opening the device", /driver/],
  ["compiling", 'compiling the kernel "add.wat" to SPIR-V', /inlined/],
  ["loading", "loading the data", /smaller buffers/],
  ["pipeline", 'the driver was building the pipeline of "add.wat"', /had not started/],
  ["running", 'running the kernel "add.wat" on the device', /loop that never ends/],
  ["verifying", 'running the CPU check of "add.wat"', /without the check/],
  ["expectations", "comparing buffers with their expected values", /had finished/],
])("a caller's time-out names the stage %s", async (stage, words, help) => {
  const controller = new AbortController();
  const running = engine.takeTurn(
    (job) => {
      // The time runs out just as the stage begins, however fast the machine is.
      const during = (activity, subject, work) =>
        job.during(activity, subject, () => {
          if (activity !== stage) return work();
          controller.abort(new DOMException("", "TimeoutError"));
          throw job.signal.reason;
        });
      return runOpenExperiment({ ...job, during }, open, { verify: true });
    },
    { signal: controller.signal },
  );
  await expect(running).rejects.toMatchObject({
    failure: "cancelled",
    diagnostics: [{ message: `timed out while ${words}`, help: expect.stringMatching(help) }],
  });
});

it("a job's own time-out names its outermost stage", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  const hung = engine.perform(
    (job) =>
      job.during("sampling", undefined, () => job.during("running", undefined, () => new Promise(() => {}))),
    { timeoutSeconds: 5 },
  );
  vi.advanceTimersByTime(5000).useRealTimers();
  await expect(hung).rejects.toMatchObject({
    failure: "device",
    diagnostics: [{ message: "timed out after 5 s while taking timing samples" }],
  });
});
