import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import which from "which";
import { toTrace } from "../../../src/charts/exports.ts";
import { parseExperiment } from "../../../src/experiment/parse.ts";
import { parseAxis } from "../../../src/experiment/sweep-text.ts";
import { createProfileApi } from "../../../src/main/api/profile-api.ts";
import { Engine } from "../../../src/main/engine/engine.ts";
import { measure } from "../../../src/main/profile/measure/sampling.ts";
import { Trial } from "../../../src/main/profile/measure/trial.ts";
import { MANIFESTS } from "../../support/drivers.ts";
import { FIXTURES, QUICK, useStateFolder } from "./support.ts";

useStateFolder();
const hasClang = which.sync("clang", { nothrow: true }) !== null;

function load(name, edit = () => {}) {
  const path = join(FIXTURES, `${name}.scoria.json`);
  const { experiment } = parseExperiment(readFileSync(path, "utf8"));
  edit(experiment);
  return { path, text: JSON.stringify(experiment) };
}

describe.for(Object.entries(MANIFESTS))("on %s", ([driver, manifest]) => {
  const engine = new Engine({ validation: true, env: { VK_ICD_FILENAMES: manifest } });
  let onEvent = () => {};
  const api = createProfileApi(engine, {}, (...event) => onEvent(...event));
  const test = it.skipIf(!manifest);
  // What does not depend on the driver is tested on one.
  const testOnce = driver === "lavapipe" ? test : () => {};
  const outcomes = ({ points }) => points.map(({ label, status }) => `${label}: ${status}`);
  const varying = (...texts) => ({ budget: QUICK, axes: texts.map(parseAxis) });

  afterAll(async () => {
    const left =
      manifest &&
      (await engine.takeTurn(async (job) => [
        await job.device().takeValidationMessages(),
        await job.device().listBuffers(),
      ]));
    await engine.dispose();
    if (left) expect(left).toEqual([[], []]);
  });

  test("profiles saxpy, and counts the textbook's 2n operations and 12n bytes", async () => {
    const n = 16384;
    const profile = await api.profile(load("saxpy"), { budget: QUICK });
    const [step] = profile.steps;
    expect(step).toMatchObject({
      label: "saxpy",
      clock: "device",
      settings: { workgroup: [64], floats: "device" },
    });
    expect(step.work).toMatchObject({
      floatOperations: 2 * n,
      bytesRead: 8 * n,
      bytesWritten: 4 * n,
      coverage: 1,
    });
    expect(step.work.lines).toContainEqual({ file: join(FIXTURES, "saxpy.wat"), line: 8, count: n });
    expect((step.bytesPerSecond * step.medianNs) / 1e9).toBeCloseTo(12 * n);
    expect(Math.min(step.cpuNs, ...Object.values(profile.peaks))).toBeGreaterThan(0);
    expect(profile).toMatchObject({ device: { type: "cpu" }, notes: [] });

    const events = JSON.parse(toTrace(profile)).traceEvents.filter(({ ph }) => ph === "X");
    expect(events.map(({ name }) => name)).toEqual([
      "toolchain saxpy",
      "compile saxpy",
      "upload x",
      "upload y",
      "pipeline saxpy",
      "dispatch saxpy",
      "readback y",
    ]);
    expect(events[5].dur).toBe(profile.timeline[5].durationNs / 1000);
    expect((await api.history(profile.experiment)).entries[0]).toMatchObject({ date: profile.date });
  });

  testOnce(
    "counts the textbook's 2n³ operations for matrix multiply, and the traffic that tiles save",
    async ({ skip }) => {
      skip(!hasClang, "clang is not installed");
      const n = 64;
      const document = load("matmul", ({ steps }) => {
        const tiled = Object.assign(steps[0], { workgroup: [8, 8], defines: { TILE: 8 } });
        steps.unshift({ ...tiled, entry: "naive", args: tiled.args.slice(0, 4), repeat: 3 });
      });
      const [naive, tiled] = (await api.profile(document, { budget: QUICK })).steps;
      expect(naive.work).toMatchObject({
        floatOperations: 2 * n ** 3,
        bytesRead: 8 * n ** 3,
        bytesWritten: 4 * n ** 2,
      });
      expect(tiled.work).toMatchObject({
        floatOperations: 2 * n ** 3,
        bytesRead: n ** 3,
        bytesWritten: 4 * n ** 2,
      });
      expect(naive.work.lines.find(({ line }) => line === 7).count).toBe(n ** 3);
      expect(naive.runs).toBe(3);
    },
  );

  test("tunes the tiled multiply, and rejects the wrong variant that does a quarter of the work", async ({
    skip,
  }) => {
    skip(!hasClang, "clang is not installed");
    const { sweep, best } = await api.tune(load("matmul"), {
      budget: QUICK,
      axes: ["define.TILE=8,16,64", "+workgroup=8x8,16x16,64x64"].map(parseAxis),
    });
    expect(sweep.points).toMatchObject([
      { status: "measured" },
      { status: "wrong", reason: expect.stringMatching(/^"c" differs in 4,09\d of 4,096 elements/) },
      { status: "skipped", reason: expect.stringMatching(/maxCompute/) },
    ]);
    expect(best).toMatchObject({
      label: "TILE 8, workgroup 8×8",
      isCurrent: false,
      race: { outputs: "same" },
    });
    expect(best.edits).toEqual([
      { path: ["steps", 0, "defines", "TILE"], value: 8 },
      { path: ["steps", 0, "workgroup"], value: [8, 8] },
    ]);
  });

  test("restores an in-place kernel's input before every pass", async () => {
    const kernel = `(module (memory 1) (func (export "main") (param $flag i32)
      (i32.store (local.get $flag) (i32.add (i32.load (local.get $flag)) (i32.const 1)))))`;
    const experiment = {
      version: 1,
      buffers: { count: { type: "u8", length: 4 } },
      steps: [{ kernel: "count.wat", threads: [1], args: ["count"], repeat: 5 }],
    };
    const open = {
      experiment,
      path: join(FIXTURES, "a.json"),
      unsaved: { [join(FIXTURES, "count.wat")]: kernel },
      placeOf: () => ({}),
    };
    const [count] = await engine.takeTurn((job) =>
      Trial.use(job, { open }, async (trial) => {
        await measure(trial.sampler(), { budget: QUICK });
        return job.device().readBuffer(trial.prepared.held("count"));
      }),
    );
    expect(count).toBe(5);
  });

  testOnce("refuses to time a kernel that traps", async () => {
    const document = load("saxpy", ({ steps }) => (steps[0].threads = [16385]));
    await expect(api.profile(document)).rejects.toMatchObject({
      failure: "check",
      message: expect.stringContaining("past the end"),
    });
    await expect(api.sweep(document, varying("checks=on,off"))).rejects.toMatchObject({ failure: "check" });
  });

  testOnce("sweeps sizes, scalars, modes and memory types, and says why one cannot run", async () => {
    const sweep = await api.sweep(
      load("saxpy"),
      varying(
        "size=1000,32768",
        "+argument.0=1,-3",
        "+floats=fast,exact",
        "+checks=off,on",
        "memoryType=0,7",
      ),
    );
    expect(sweep.points.map(({ status }) => status)).toEqual(["measured", "skipped", "measured", "skipped"]);
    expect(sweep.points[1].reason).toMatch(/^buffer "x" asks for memory/);
    expect((sweep.points[2].elementsPerSecond * sweep.points[2].total.medianNs) / 1e9).toBeCloseTo(32768);
  });

  testOnce("resumes a stopped sweep, unless the experiment has changed", async () => {
    const options = { ...varying("workgroup=32..128"), resume: true };
    const stopAfterTwo = async (document) => {
      const seen = [];
      onEvent = (_, sweep) => seen.push(sweep) && sweep.points.length === 2 && engine.stop();
      await expect(api.sweep(document, options)).rejects.toMatchObject({ failure: "cancelled" });
      onEvent = () => {};
      return seen;
    };
    await stopAfterTwo(load("saxpy", ({ steps }) => (steps[0].args[0] = 3)));
    const seen = await stopAfterTwo(load("saxpy"));
    expect(seen.map(({ points }) => points.length)).toEqual([0, 1, 2]);
    const sweep = await api.sweep(load("saxpy"), options);
    expect(sweep.points.slice(0, 2)).toEqual(seen[2].points);
    expect(outcomes(sweep)[2]).toBe("workgroup 128: measured");
  });

  testOnce("races GLSL against a kernel that takes pointers", async ({ skip }) => {
    skip(!which.sync("glslangValidator", { nothrow: true }), "glslang is not installed");
    const race = await api.race(load("saxpy"), { path: join(FIXTURES, "saxpy.comp") }, { budget: QUICK });
    expect(race).toMatchObject({
      base: { label: "saxpy.wat" },
      challenger: { label: "saxpy.comp" },
      outputs: "same",
    });
  });

  testOnce("races a variant, and says whether its output agrees", async () => {
    const race = (text) => api.race(load("saxpy"), { settings: [parseAxis(text)] }, { budget: QUICK });
    expect(await race("workgroup=128")).toMatchObject({
      challenger: { label: "workgroup 128" },
      outputs: "same",
    });
    expect(await race("argument.0=1")).toMatchObject({
      outputs: "different",
      difference: expect.stringContaining('"y" differs'),
    });
    expect(await race("size=64")).toMatchObject({ outputs: "incomparable" });
  });
});
