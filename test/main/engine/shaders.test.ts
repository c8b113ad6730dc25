import { afterAll, describe, expect, it } from "vitest";
import { parseAxis } from "../../../src/experiment/sweep-text.ts";
import { addReport } from "../../../src/main/device/shader-report.ts";
import { Engine } from "../../../src/main/engine/engine.ts";
import { openExperiment } from "../../../src/main/engine/open-experiment.ts";
import { prepareExperiment } from "../../../src/main/engine/run/prepared-experiment.ts";
import { runOpenExperiment } from "../../../src/main/engine/run/run-experiment.ts";
import { Trial } from "../../../src/main/profile/measure/trial.ts";
import { withSettings } from "../../../src/main/profile/variants/settings.ts";
import { withKernel } from "../../../src/main/profile/variants/with-kernel.ts";
import { formatDiagnostic } from "../../../src/protocol/diagnostic.ts";
import { bytesOf, DRIVERS } from "../../support/drivers.ts";
import { Folder } from "../../support/folder.ts";
import { glsl } from "../../support/glsl.ts";
import { assertValidSpirv } from "../../support/spirv.ts";
import { documentIn } from "./kernels.ts";

const X = "layout(binding = 0) buffer X { uint x[]; };";
const TYPES = "#extension GL_EXT_shader_explicit_arithmetic_types : require\n";
/** A loop that no optimiser can replace with a formula. x[0] holds its number of turns. */
const LOOP = "for (uint i = 0; i < x[0]; i++) s = s * 3 + i;";
const looped = (turns: number) =>
  Array.from({ length: turns }).reduce<number>((s, _, i) => (s * 3 + i) >>> 0, 0);

const LOOPS = {
  "a plain loop": `void main() { uint s = 0; ${LOOP} x[1] = s; }`,
  "early returns": `layout(local_size_x = 5) in; void main() { if (gl_LocalInvocationID.x != 3) return;
    uint s = 0; for (uint i = 0; ; i++) { if (i == x[0]) { x[1] = s; return; } s = s * 3 + i; } }`,
  "a called function": `uint f() { uint s = 0; ${LOOP} return s; } void main() { x[1] = f(); }`,
  barriers: `layout(local_size_x = 12, local_size_y = 2) in; shared uint t; void main() { uint s = 0; barrier();
    if (gl_LocalInvocationIndex == 22) { ${LOOP} t = s; } barrier(); if (gl_LocalInvocationIndex == 0) x[1] = t; }`,
  "barriers in a loop": `layout(local_size_x = 2) in; void main() { uint s = 0;
    for (uint i = 0; i < x[0]; i++) { s = s * 3 + i; barrier(); } if (gl_LocalInvocationIndex == 1) x[1] = s; }`,
};

const GAINS = `layout(constant_id = 4) const uint GAIN = 1; layout(constant_id = 1) const float HALF = 1.0;
  layout(constant_id = 2) const bool ON = false; layout(constant_id = 3) const int LESS = 0;
  void main() { x[0] = GAIN; x[1] = uint(HALF * 8.0); x[2] = ON ? 7 : 0; x[3] = uint(10 + LESS); }`;
const BLOCK = `layout(constant_id = 0) const uint BLOCK = 32; layout(local_size_x_id = 0) in; shared uint t[BLOCK * 2];
  void main() { t[gl_LocalInvocationID.x] = 1; barrier(); atomicAdd(x[2], t[0]); x[0] = BLOCK; x[1] = gl_WorkGroupSize.x; }`;

it.each(["vulkan1.0", "vulkan1.1"])("the loop check is valid SPIR-V for %s", (environment) => {
  const request = { entry: "main", cutsLoops: true };
  for (const code of Object.values(LOOPS))
    assertValidSpirv(addReport(glsl(X + code, environment), request)!.spirv);
  expect(addReport(glsl(X + GAINS, environment), request)).toBeUndefined();
});

describe.each(DRIVERS)("a shader on $name", ({ name: driver, manifest }) => {
  const cuts = driver === "lavapipe";
  const folder = new Folder();
  const engine = new Engine({ validation: true, env: { VK_ICD_FILENAMES: manifest } });
  afterAll(() => engine.dispose().then(() => folder.remove()));

  const source = (code: string, head = "") => folder.write("k.comp", `#version 450\n${head}${X}\n${code}`);
  const binary = (code: string, head = "", target?: string) =>
    folder.write("k.spv", bytesOf(glsl(head + X + code, target)));
  const open = (kernel: string, step = {}, values = [0, 0, 0, 0], buffers = {}) =>
    openExperiment(
      documentIn(folder, {
        buffers: { x: { type: "u32", init: { values } }, ...buffers },
        steps: [{ kernel, threads: [1], bindings: { "0:0": "x" }, ...step }],
      }),
    );
  const runOpen = (experiment) =>
    engine.takeTurn(async (job) => {
      const report = await runOpenExperiment(job, experiment);
      expect(report.diagnostics.filter(({ severity }) => severity !== "warning")).toEqual([]);
      const warnings = report.diagnostics
        .map(({ message }) => message)
        .filter((text) => !/whole workgroups/.test(text));
      return { ...report, warnings, x: [...new Uint32Array((await job.device().readBuffer("x")).buffer)] };
    });
  const run = (...values: Parameters<typeof open>) => runOpen(open(...values));
  const refusal = (...values: Parameters<typeof open>) =>
    run(...values).then(
      () => "it ran",
      (error) => error.diagnostics?.map((each) => formatDiagnostic(each)).join("\n") ?? error,
    );

  describe("with a long loop", () => {
    async function expectCutOrRight(kernel: string) {
      expect((await run(kernel, {}, [65_000, 0])).x[1]).toBe(looped(65_000));
      if (cuts)
        expect(await refusal(kernel, {}, [70_000, 0])).toMatch(/cuts an invocation's loops after 65,535/);
      else expect((await run(kernel, {}, [70_000, 0])).x[1]).toBe(looped(70_000));
    }

    it.each(Object.entries(LOOPS))("is right or fails, with %s", (_, code) => expectCutOrRight(source(code)));

    it.each(["vulkan1.0", "vulkan1.2", "vulkan1.3"])("is right or fails, as a binary for %s", (target) =>
      expectCutOrRight(binary(LOOPS["early returns"], "", target)),
    );

    it.runIf(cuts)(
      "fails for short loops that add up, an endless loop, and a cut in an early repeat",
      async () => {
        const nested = source(
          `void main() { uint s = 0; for (uint j = 0; j < x[0]; j++) ${LOOP} x[1] = s; }`,
        );
        expect(await refusal(nested, {}, [300, 0])).toMatch(/cuts/);
        expect(await refusal(source("void main() { while (true) x[0]++; }"))).toMatch(/cuts/);
        const once = source(`void main() { uint s = 0; ${LOOP} x[1] = s; x[0] = 1; }`);
        expect(await refusal(once, { repeat: 9 }, [70_000, 0])).toMatch(/cuts/);
      },
    );

    it.each([1, 3, 8])("raises no alarm for the spare lanes of a workgroup of %i", async (width) => {
      const collatz =
        source(`layout(local_size_x = ${width}) in; void main() { uint id = gl_GlobalInvocationID.x, turns = 0;
        for (uint n = x[id]; n != 1; n = n % 2 == 0 ? n / 2 : 3 * n + 1) turns++; x[id] = turns; }`);
      const { x } = await run(collatz, { threads: [width] }, Array(width).fill(27));
      expect(x).toEqual(Array(width).fill(111));
    });

    it("is checked only where the driver cuts loops, and is timed as it was written", async () => {
      const [code, experiment] = [
        LOOPS["a plain loop"],
        open(binary(LOOPS["a plain loop"]), {}, [70_000, 0]),
      ];
      await engine.takeTurn((job) =>
        Trial.use(job, { open: experiment }, async (trial) => {
          expect(trial.prepared.steps[0].checkedDispatch !== undefined).toBe(cuts);
          expect(trial.stretches()[0].commands[0].dispatch.spirv).toEqual(glsl(X + code));
          if (cuts) await expect(trial.check()).rejects.toThrow(/cuts/);
        }),
      );
    });
  });

  describe("with .length()", () => {
    const measure = (element: string, y: object, head = "") =>
      run(
        source(
          `layout(binding = 1) buffer Y { ${element} y[]; }; void main() { x[0] = y.length(); x[1] = uint(y[x[0] - 1]); }`,
          head,
        ),
        { bindings: { "0:0": "x", "0:1": "y" } },
        [0, 0],
        { y: { init: { fill: 9 }, ...y } },
      );

    it.runIf(driver === "lavapipe").each([
      ["uint8_t", "u8", 5],
      ["uint8_t", "u8", 1],
      ["float16_t", "f16", 3],
      ["int16_t", "i16", 7],
    ])("counts the elements of %s", async (element, type, length) => {
      expect(await measure(element, { type, length }, TYPES)).toMatchObject({ x: [length, 9], warnings: [] });
    });

    it("keeps the tail of bytes that are read as words, and says so", async () => {
      const warnings = [expect.stringContaining("ends inside an element")];
      expect(await measure("uint", { type: "u8", length: 5 })).toMatchObject({ x: [2, 9], warnings });
      expect(await measure("uint", { type: "u32", length: 5 })).toMatchObject({ x: [5, 9], warnings: [] });
    });
  });

  describe.each([
    ["GLSL", source],
    ["SPIR-V", binary],
  ])("with specialization constants in %s", (language, kernel) => {
    it("takes them by name and by id", async () => {
      expect((await run(kernel(GAINS))).x).toEqual([1, 8, 0, 10]);
      const defines = { GAIN: 3, 1: 0.5, ON: true, LESS: -4 };
      expect(await run(kernel(GAINS), { defines })).toMatchObject({ x: [3, 4, 7, 6], warnings: [] });
    });

    it.runIf(driver === "lavapipe")("takes every width, in the sizes of arrays too", async () => {
      const wide = kernel(
        `layout(constant_id = 0) const int64_t A = 1l; layout(constant_id = 1) const double B = 1.0lf;
        layout(constant_id = 2) const int16_t C = 1s; layout(constant_id = 3) const int8_t D = int8_t(1);
        layout(constant_id = 4) const float16_t E = 1.0hf; shared uint t[int(A >> 60) + int(D) + int(C)];
        void main() { t[0] = uint(A); x[0] = t[0]; x[1] = uint((B - 1.0lf) * 1e12lf + 0.5lf); x[2] = t.length(); x[3] = uint(float(E) * 4.0); }`,
        TYPES,
      );
      const defines = { A: "0x7000000000000005", B: 1.000000000003, C: -2, D: 100, E: 2.5 };
      const { x, steps } = await run(wide, { defines });
      expect(x).toEqual([5, 3, 105, 10]);
      expect(steps[0].needs).toContainEqual(
        expect.objectContaining({ name: "maxComputeSharedMemorySize", needed: 4 * 105 }),
      );
      expect(await refusal(wide, { defines: { A: 1e21 } })).toMatch(/A: .*last digits[^]*quotes/);
    });

    it("refuses what they cannot be", async () => {
      const [gains, listed] = [kernel(GAINS), /GAIN \(id 4, u32\), HALF \(id 1, f32\), ON \(id 2, bool\)/];
      expect(await refusal(gains, { defines: { 9: 1 } })).toMatch(listed);
      if (language === "SPIR-V") expect(await refusal(gains, { defines: { GAINS: 1 } })).toMatch(listed);
      else
        expect((await run(gains, { defines: { GAINS: 1 } })).warnings).toEqual([
          expect.stringContaining("GAINS"),
        ]);
      expect(await refusal(gains, { defines: { GAIN: 0.5 } })).toMatch(/constant GAIN: .*0\.5/);
      expect(await refusal(gains, { defines: { ON: 2 } })).toMatch(/true or false/);
      expect(await refusal(gains, { defines: { GAIN: 2, 4: 3 } })).toMatch(/two different values/);
      const sized = kernel(
        "layout(constant_id = 0) const int N = 4; shared uint t[N - 1]; void main() { t[0] = 1; x[0] = t[0]; }",
      );
      expect(await refusal(sized, { defines: { N: 0 } })).toMatch(/would have -1 elements/);
      expect(await refusal(sized, { defines: { N: 1e6 } })).toMatch(/maxComputeSharedMemorySize/);
    });

    it("keeps a workgroup and its constant in agreement", async () => {
      const block = kernel(BLOCK);
      for (const [step, size] of [
        [{}, 32],
        [{ workgroup: [16] }, 16],
        [{ defines: { BLOCK: 8 } }, 8],
        [{ defines: { 0: 64 }, workgroup: [64] }, 64],
      ] as const) {
        const report = await run(block, { threads: [128], ...step });
        expect(report).toMatchObject({ x: [size, size, 128, 0], steps: [{ workgroup: [size, 1, 1] }] });
      }
      expect(await refusal(block, { defines: { BLOCK: 8 }, workgroup: [16] })).toMatch(
        /to 16, but "defines" sets it to 8/,
      );
      expect(await refusal(block, { defines: { BLOCK: 0 } })).toMatch(/makes the workgroup empty/);
    });

    it("sizes an array from the workgroup that runs, not from its default", async () => {
      const halved = kernel(`layout(local_size_x_id = 0) in; shared uint t[gl_WorkGroupSize.x / 2];
        void main() { t[0] = t.length(); x[0] = t[0]; }`);
      expect(await run(halved, { workgroup: [8] })).toMatchObject({ x: [4, 0, 0, 0], warnings: [] });
    });

    it.each(["define.GAIN=5", "define.4=5"])("is swept by %s", async (axis) => {
      const varied = withSettings({ open: open(kernel(GAINS)) }, [parseAxis(axis)]);
      expect((await runOpen(varied.open)).x[0]).toBe(5);
    });
  });

  it("keeps its constants, and drops its macros, when a binary races in its place", async () => {
    const original = open(source(GAINS), { defines: { GAIN: 3, MACRO: 1 } });
    const rival = await engine.takeTurn((job) => withKernel(job, original, 0, binary(GAINS)));
    expect((await runOpen(rival)).x[0]).toBe(3);
  });

  it("takes macros, types and constants together, wherever GLSL declares them", async () => {
    folder.write(
      "constants.glsl",
      "#define CONSTANT(id, name) layout(constant_id = id) const uint name = 1\nlayout(constant_id = 0) const uint A = 1;\n",
    );
    const mixed = source(
      `#include "constants.glsl"\nCONSTANT(1, B); // layout(constant_id = 2) const uint C = 1;
      void main() { x[0] = A; x[1] = B; x[2] = C; x[3] = uint(ELEMENT(7) / ELEMENT(2) * ELEMENT(2)); }`,
      "#extension GL_GOOGLE_include_directive : require\n",
    );
    expect((await run(mixed, { defines: { A: 2, B: 3, C: 4, ELEMENT: "float" } })).x).toEqual([2, 3, 4, 7]);
  });

  it.each([
    ["void main() {}", true],
    ["shared uint t; void main() { t = x[0] + x.length(); }", true],
    ["void unused() { x[0] = 1; } void main() { uint copy = x[0]; copy++; }", true],
    ["void add() { atomicAdd(x[0], 1); } void main() { add(); }", false],
  ])("is warned of if it can write no buffer: %s", async (code, warns) => {
    const { steps } = await engine.takeTurn((job) => prepareExperiment(job, open(source(code))));
    expect(steps[0].diagnostics).toMatchObject(
      warns ? [{ severity: "warning", message: expect.stringContaining("writes no buffer") }] : [],
    );
  });
});
