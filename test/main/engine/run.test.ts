import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { formatDiagnostic } from "../../../src/protocol/diagnostic.ts";
import { Client } from "../../support/client.ts";
import { DRIVERS } from "../../support/drivers.ts";
import { Folder } from "../../support/folder.ts";
import { startServer } from "../../support/server.ts";
import { ADD, adding, COUNTING, documentIn, writeKernels } from "./kernels.ts";

const SCALE = `#version 450
layout(local_size_x_id = 0) in;
layout(push_constant) uniform Constants { int factor; uint count; };
layout(set = 1, binding = 2) buffer Data { int data[]; };
void main() { if (gl_GlobalInvocationID.x < count) data[gl_GlobalInvocationID.x] *= factor + BONUS; }`;

describe.each(DRIVERS)("a run on $name", ({ manifest }) => {
  const folder = new Folder();
  let server, client: Client;
  const run = (fields: object, options = {}) => client.api.run(documentIn(folder, fields), options);
  const x = (snapshot?) => client.integers("x", 4, snapshot);

  beforeAll(async () => {
    writeKernels(folder);
    const env = { VK_ICD_FILENAMES: manifest, SCORIA_VALIDATION: "1" };
    server = await startServer({ folder: folder.root, state: folder.path(".state"), env });
    client = await Client.connect(server.url);
  });

  afterAll(async () => {
    await server.stop();
    folder.remove();
  });

  it("starts from the initial data each time, and each step sees the one before", async () => {
    for (let again = 0; again < 2; again++) {
      const report = await run({ steps: [adding(10), adding(100, { repeat: 3 })] });
      expect(report).toMatchObject({ ok: true, diagnostics: [], frame: 4, frameCount: 4 });
      expect(report.steps).toMatchObject([{ runs: 1, boundBytes: 32 }, { runs: 3 }]);
      expect(report.steps[0].timeNs).toBeGreaterThan(0);
      expect(await x()).toEqual([310, 311, 312, 313]);
    }
  });

  it("feeds counters through repeated groups, over many batches", async () => {
    const group = { repeat: 300, steps: [adding({ counter: [1, 1] }, { repeat: 2 }), adding(-1)] };
    expect((await run({ steps: [group] })).steps).toMatchObject([{ runs: 600 }, { runs: 300 }]);
    expect((await x())[0]).toBe((600 * 601) / 2 - 300);
  });

  it("pauses and resumes, and starts afresh after the end or when a buffer is redefined", async () => {
    const steps = [adding(10, { repeat: 3 })];
    const seen = [];
    for (let frame = 0; frame < 4; frame++) {
      seen.push([(await run({ steps }, { frames: 1, resume: true })).frame, (await x())[0]]);
    }
    expect(seen).toEqual([
      [1, 10],
      [2, 20],
      [3, 30],
      [1, 10],
    ]);
    await run({ steps, buffers: { x: { ...COUNTING, init: { fill: 5 } } } }, { frames: 1, resume: true });
    expect(await x()).toEqual([15, 15, 15, 15]);
  });

  it("keeps snapshots around a step, from the CPU, and pinned", async () => {
    await run({ steps: [adding(7)] });
    await client.api.pin(true);
    const report = await run(
      { steps: [adding(1), adding(10), adding(100)] },
      { compareStep: 1, verify: true },
    );
    expect(report.verify).toMatchObject({ ok: true, identical: true, executions: 3 });
    const firsts = await Promise.all(
      ["before", "after", "cpu", "pinned"].map(async (kind) => (await x(kind))[0]),
    );
    expect(firsts).toEqual([1, 11, 111, 7]);
    expect((await run({ steps: [adding(1)] })).buffers[0].snapshots).toEqual(["pinned"]);
    expect((await client.api.pin(false))[0].snapshots).toEqual([]);
  });

  it("reads a data file again when it changes", async () => {
    const fields = { buffers: { x: { type: "i32", file: "x.csv" } }, steps: [] };
    for (const values of [
      [1, 2, 3, 4],
      [5, 6, 7, 8],
    ]) {
      folder.write("x.csv", values.join("\n"));
      await run(fields);
      expect(await x()).toEqual(values);
    }
  });

  it("reports a trap with its line, its buffer, the lowest invocation and the count", async () => {
    const report = await run({ steps: [adding(1, { threads: [7] })] }, { verify: true });
    expect(report).toMatchObject({ ok: false, verify: { ok: true } });
    expect(report.traps).toMatchObject([
      { kind: "buffer-out-of-bounds", line: 6, invocation: 4, count: 3, buffer: "x" },
    ]);
    const lines = formatDiagnostic(report.diagnostics[0]).split("\n");
    expect(lines[0]).toBe(`${folder.path("add.wat")}:6:21: read past the end of buffer "x" (byte 16 of 16)`);
    expect(lines[1]).toBe("  in invocation 4, and 2 others");
    expect(await x()).toEqual([1, 2, 3, 4]);
  });

  it("checks expectations, with their tolerance", async () => {
    const expecting = (expectation: object) =>
      run({ buffers: { x: { ...COUNTING, expect: expectation } }, steps: [adding(1)] });
    expect((await expecting({ values: [1, 2, 3, 4] })).ok).toBe(true);
    folder.write("want.csv", "1,2,4,4");
    expect((await expecting({ file: "want.csv", tolerance: { absolute: 1 } })).ok).toBe(true);
    const failed = await expecting({ file: "want.csv" });
    expect(failed).toMatchObject({ ok: false, expectations: [{ differing: 1, worst: { index: 2 } }] });
    expect(await x("expected")).toEqual([1, 2, 4, 4]);
    await expect(expecting({ values: [1] })).rejects.toThrow("it has 1 elements, but the buffer has 4");
  });

  it("runs unsaved text, and keeps the buffers when that does not compile", async () => {
    const edited = (text: string) => ({
      ...documentIn(folder, { steps: [adding(2)] }),
      unsaved: { [folder.path("add.wat")]: text },
    });
    await client.api.run(edited(ADD.replace("(i32.add     ", "(i32.mul     ")));
    await expect(client.api.run(edited(ADD.replace("i32.load", "i32.lod")))).rejects.toMatchObject({
      failure: "input",
      diagnostics: expect.arrayContaining([
        expect.objectContaining({ file: folder.path("add.wat"), line: 6, step: 0 }),
      ]),
    });
    expect(await x()).toEqual([0, 2, 4, 6]);
  });

  it("proves checks from a plain number, and has them again once that number changes", async () => {
    folder.write(
      "at.wat",
      `(module (memory 1) (func (export "main") (param $x i32) (param $at i32)
        (i32.store (i32.add (local.get $x) (i32.shl (local.get $at) (i32.const 2))) (local.get $at))))`,
    );
    const storing = (at: number) => run({ steps: [{ kernel: "at.wat", threads: [1], args: ["x", at] }] });
    const [first, second, third] = [await storing(1), await storing(4), await storing(2)];
    expect([first.ok, second.ok, third.ok]).toEqual([true, false, true]);
    const sizes = [first, second, third].map(({ steps }) => steps[0].shaderBytes);
    expect([sizes[0] < sizes[1], sizes[2]]).toEqual([true, sizes[1]]);
  });

  it("passes 64-bit arguments exactly, and returns prints in order", async () => {
    folder.write(
      "echo.wat",
      `(module (import "spv" "id" (global $id i32)) (import "spv" "print" (func $print (param i32 f32)))
        (func (export "echo") (param i64) (result i64) (call $print (global.get $id) (f32.const 0.1)) (local.get 0)))`,
    );
    const step = {
      kernel: "echo.wat",
      threads: [2],
      args: [{ value: "18446744073709551614" }],
      result: "x",
      repeat: 2,
    };
    const { prints } = await run({ buffers: { x: { type: "u64", length: 2 } }, steps: [step] });
    expect(await x()).toEqual([-2, -1, -2, -1]);
    expect(prints.map(({ text }) => text)).toEqual(["0 0.1", "1 0.1", "0 0.1", "1 0.1"]);
  });

  it("runs GLSL between WebAssembly steps, and verifies those", async () => {
    folder.write("scale.comp", SCALE);
    const shader = {
      kernel: "scale.comp",
      threads: [3],
      workgroup: [2],
      args: [2, 3],
      bindings: { "1:2": "x" },
      defines: { BONUS: 1 },
    };
    const report = await run({ steps: [adding(1), shader, adding(1)] }, { verify: true });
    expect(await x()).toEqual([4, 7, 10, 5]);
    expect(report).toMatchObject({ ok: true, verify: { executions: 2, skippedSteps: [1] } });
    expect(report.diagnostics).toMatchObject([
      { severity: "warning", message: expect.stringContaining("step 2 was not checked") },
      { severity: "warning", message: expect.stringContaining("4×1×1 threads") },
    ]);
    await expect(run({ steps: [{ ...shader, bindings: {} }] })).rejects.toThrow(
      /binding 1:2 .*has no buffer/,
    );
  });

  it.each([
    [adding(1.5), /json:\d+:\d+: 1.5 is not a whole number/],
    [adding(2 ** 32), /does not fit/],
    [adding({ counter: [0, 2 ** 31] }, { repeat: 3 }), /does not fit/],
    [
      { ...adding(1), args: ["x"] },
      /add takes 2 arguments, but "args" gives 1\n {2}help: its parameters are \(x: a pointer, amount: i32\)/,
    ],
    [adding(1, { entry: "sub" }), /json:\d+:\d+: the module exports no function "sub"/],
    [adding(1, { kernel: "missing.wat" }), /missing.wat/],
    [adding(1, { workgroup: [4096] }), /maxComputeWorkGroup/],
  ])("refuses %j, and says why", async (step, message) => {
    await expect(run({ steps: [step] })).rejects.toMatchObject({
      failure: "input",
      message: expect.stringMatching(message),
    });
  });

  it("keeps the last result when a buffer or a binding is too large for the device", async () => {
    await run({ steps: [adding(10)] });
    const uniform = "layout(binding = 0) uniform U { int u; }; layout(binding = 1) buffer B { int b; };";
    folder.write("uniform.comp", `#version 450\n${uniform} void main() { b = u; }`);
    const steps = [{ kernel: "uniform.comp", threads: [1], bindings: { "0:0": "x", "0:1": "x" } }];
    const buffers = (length) => ({ x: { type: "i32", length } });
    await expect(run({ buffers: buffers(2 ** 20), steps })).rejects.toThrow("maxUniformBufferRange");
    await expect(run({ buffers: buffers(2 ** 30 - 1), steps: [] })).rejects.toThrow(
      "larger than the device's",
    );
    expect(await x()).toEqual([10, 11, 12, 13]);
  });

  it("tells a window when another takes the buffers", async () => {
    const other = await Client.connect(server.url);
    const told = [vi.fn(), vi.fn()];
    client.events.on("buffersLost", told[0]);
    other.events.on("buffersLost", told[1]);
    const refused = documentIn(folder, { steps: [adding(1, { workgroup: [64, 64] })] });
    await expect(other.api.run(refused)).rejects.toThrow("maxComputeWorkGroup");
    await other.api.run(documentIn(folder, { steps: [] }));
    await client.api.buffers();
    expect(told.map(({ mock }) => mock.calls.length)).toEqual([1, 0]);
  });

  it("links its listings to the source", async () => {
    const { wat, spirv } = await client.api.listing(documentIn(folder, { steps: [adding(1)] }), 0);
    const load = wat.text.split("\n").findIndex((line) => line.includes("i32.load"));
    expect(wat.sourceLines[load]).toBe(6);
    const became = spirv.text.split("\n").filter((_, line) => spirv.offsets[line] === wat.offsets[load]);
    expect(became.join("\n")).toContain("OpLoad");
  });
});

it("pinned results follow a run to another device", async ({ onTestFinished }) => {
  const folder = new Folder();
  writeKernels(folder);
  const env = { VK_ICD_FILENAMES: DRIVERS.map(({ manifest }) => manifest).join(":") };
  const server = await startServer({ folder: folder.root, state: folder.path(".state"), env });
  onTestFinished(() => server.stop().finally(() => folder.remove()));
  const client = await Client.connect(server.url);

  await client.api.run(documentIn(folder, { steps: [adding(1)] }), { device: 0 });
  await client.api.pin(true);
  const { device } = await client.api.run(documentIn(folder, { steps: [adding(2)] }), { device: 1 });
  expect([device.index, await client.integers("x", 1, "pinned"), await client.integers("x", 1)]).toEqual([
    1,
    [1],
    [2],
  ]);
});
