import { describe, expect, it, onTestFinished } from "vitest";
import { collectBytes } from "../../../src/experiment/data/contents.ts";
import { parseAxis } from "../../../src/experiment/sweep-text.ts";
import { within } from "../../../src/main/base/errors.ts";
import { Engine } from "../../../src/main/engine/engine.ts";
import { openExperiment } from "../../../src/main/engine/open-experiment.ts";
import { planBuffers } from "../../../src/main/engine/run/buffer-plan.ts";
import { loadBuffer } from "../../../src/main/inspect/load.ts";
import { planSweep } from "../../../src/main/profile/sweep/plan.ts";
import { applySettings, describeSettings } from "../../../src/main/profile/variants/settings.ts";
import { Folder } from "../../support/folder.ts";
import { documentIn } from "../engine/kernels.ts";

const matrix = { type: "f32", shape: [64, 64] };
const MATMUL = {
  version: 1,
  buffers: { a: matrix, c: { ...matrix }, table: { type: "u32", length: 100 } },
  steps: [
    { kernel: "m.c", threads: [64, 64], workgroup: [8, 8], args: [64, "a", "c", { shared: 256 }, 0.5] },
  ],
};
const REDUCTION = {
  version: 1,
  buffers: {
    input: { type: "f32", length: 8192 },
    partial: { type: "f32", length: 64 },
    sum: { type: "f32", length: 1 },
  },
  steps: [
    { kernel: "r.c", threads: [4096], args: [{ value: 8192 }, "input", "partial"] },
    { repeat: 2, steps: [{ kernel: "s.c", threads: [1], args: [64, "partial", "sum"] }] },
  ],
};

const vary = (experiment, ...texts) => applySettings(experiment, texts.map(parseAxis));
const plan = (texts, kind = "sweep") => planSweep(MATMUL, texts.map(parseAxis), kind);

describe("an axis as text", () => {
  it.each([
    ["size=2^10, 5000", { vary: "size", values: [1024, 5000] }],
    ["workgroup=32..128,8x4,2×2×2", { vary: "workgroup", values: [[32], [64], [128], [8, 4], [2, 2, 2]] }],
    ["+define.TILE@2=4..20", { vary: "define", name: "TILE", step: 2, linked: true, values: [4, 8, 16] }],
    ["argument.0=-1.5,0", { vary: "argument", index: 0, values: [-1.5, 0] }],
    ["coarsen=1..4", { vary: "coarsen", values: [1, 2, 4] }],
    ["perThread.VEC=2", { vary: "define", name: "VEC", perThread: true, values: [2] }],
    ["checks=on,false", { vary: "checks", values: [true, false] }],
    ["device=0,Swift", { vary: "device", values: [0, "Swift"] }],
  ])("reads %s", (text, axis) => {
    expect(parseAxis(text)).toEqual(axis);
  });

  it.each([
    ["wrokgroup=8", /did you mean "workgroup"/],
    ["define=8", /define\.NAME/],
    ["size=", /size takes whole numbers/],
    ["size=1,,2", /size takes/],
    ["size=0..8", /size takes/],
    ["argument.x=1", /bad index/],
    ["workgroup=8x", /workgroup takes shapes/],
    ["coarsen=32", /from 1 to 16/],
    ["perThread.VEC=0", /elements for each thread are whole/],
    ["floats=quick", /device, exact or fast/],
    ["size@1=8", /one step alone/],
  ])("refuses %s", (text, message) => {
    return expect(within({}, () => parseAxis(text))).rejects.toThrow(message);
  });
});

describe("a setting", () => {
  it("grows a matrix, its threads and its side, and leaves other numbers alone", () => {
    const { buffers, steps } = vary(MATMUL, "size=256").experiment;
    expect(steps[0]).toMatchObject({ threads: [256, 256], args: [256, "a", "c", { shared: 256 }, 0.5] });
    expect(buffers).toMatchObject({
      a: { shape: [256, 256] },
      c: { shape: [256, 256] },
      table: { length: 100 },
    });
  });

  it("grows a reduction's input, its partial sums and their counts", () => {
    const { buffers, steps } = vary(REDUCTION, "size=16384").experiment;
    expect(Object.values(buffers).map(({ length }) => length)).toEqual([32768, 256, 1]);
    expect(steps).toMatchObject([
      { threads: [16384], args: [{ value: 32768 }, "input", "partial"] },
      { steps: [{ threads: [1], args: [256, "partial", "sum"] }] },
    ]);
  });

  it("grows only the buffers that the axis lists", () => {
    const { buffers } = applySettings(MATMUL, [
      { vary: "size", values: [128], buffers: ["table"] },
    ]).experiment;
    expect(buffers).toMatchObject({ a: { shape: [64, 64] }, table: { length: 400 } });
  });

  it("resizes only the buffer that linked threads follow, whatever other numbers equal", () => {
    const linked = {
      version: 1,
      buffers: { c: { like: "a" }, a: { type: "f32", shape: [32, 64] }, table: { type: "u32", length: 64 } },
      steps: [
        { kernel: "m.c", threads: { of: "c" }, args: [{ width: "a" }, 64, "a", "c"] },
        { kernel: "t.c", threads: [64], args: ["table"] },
      ],
    };
    expect(vary(linked, "size=256").edits).toEqual([{ path: ["buffers", "a", "shape"], value: [128, 256] }]);
    const listing = (...buffers) => applySettings(linked, [{ vary: "size", values: [128], buffers }]).edits;
    expect(listing("c", "table").map(({ value }) => value)).toEqual([[64, 128], 128]);
    expect(listing()).toEqual([{ path: ["steps", 0, "threads"], value: [128, 64] }]);
    linked.buffers.a = { type: "f32", file: "a.npy" };
    expect(() => listing("c", "table")).toThrow('buffer "a" cannot change size');
  });

  it("crops or repeats a file that the threads follow", async () => {
    const folder = new Folder();
    onTestFinished(() => folder.remove());
    const engine = new Engine();
    onTestFinished(() => engine.dispose());
    folder.write("a.json", "[[1, 2, 3, 4], [5, 6, 7, 8]]");
    // A raw file has no shape but the one that it is like.
    folder.write("twin.bin", Uint8Array.of(8, 7, 6, 5, 4, 3, 2, 1));
    const buffers = {
      a: { type: "u8", file: "a.json" },
      out: { like: "a" },
      twin: { like: "out", file: "twin.bin" },
    };
    const document = documentIn(folder, { buffers, steps: [{ kernel: "k.c", threads: { of: "out" } }] });
    const loaded = (size, name, listed = undefined) =>
      engine.takeTurn(async (job) => {
        const open = openExperiment(document);
        const { experiment } = applySettings(open.experiment, [
          { vary: "size", values: [size], buffers: listed },
        ]);
        const { source, shape } = (await planBuffers(job, { ...open, experiment })).get(name);
        return [shape, collectBytes(await loadBuffer(source)).join("")];
      });
    expect(await loaded(2, "a")).toEqual([[1, 2], "12"]);
    expect(await loaded(2, "out", ["a", "out"])).toEqual([[1, 2], "00"]);
    expect(await loaded(6, "twin")).toEqual([[3, 6], "876587432143876587"]);
  });

  it("varies a field of a block", () => {
    const look = { type: { struct: "float gain; vec2 range;" }, length: 1, edits: { "0.gain": 2 } };
    const experiment = { ...MATMUL, buffers: { ...MATMUL.buffers, look } };
    const axes = ["field.look.gain=3", "field.look.range.y=4"];
    expect(vary(experiment, ...axes).experiment.buffers.look.edits).toEqual({ "0.gain": 3, "0.range.y": 4 });
    expect(describeSettings(axes.map(parseAxis))).toBe("look.gain 3, look.range.y 4");
    const plan = (axis) => planSweep(experiment, [parseAxis(axis)], "sweep");
    expect(plan("field.look.gain=1,2").dimensions[0].changesResult).toBe(true);
    expect(() => plan("field.look.gian=1")).toThrow('buffer "look" has no such field');
    expect(() => plan("field.lok.gain=1")).toThrow('there is no buffer "lok"');
  });

  it("leaves plain scalars alone where another argument is linked", () => {
    const step = { kernel: "r.c", threads: [4096], args: [{ length: "input" }, 4096] };
    const { buffers, steps } = vary({ ...REDUCTION, steps: [step] }, "size=8192").experiment;
    expect([buffers.input.length, steps[0].args]).toEqual([16384, step.args]);
  });

  it("cannot grow a buffer that comes from a file", () => {
    const experiment = { ...MATMUL, buffers: { ...MATMUL.buffers, a: { ...matrix, file: "a.npy" } } };
    expect(() => vary(experiment, "size=128")).toThrow('buffer "a" cannot change size');
  });

  it("lists the edits that change something, and does not touch the original", () => {
    const before = structuredClone(MATMUL);
    expect(vary(MATMUL, "workgroup=8x8", "argument.3=1024", "define.TILE=16", "memoryType=1").edits).toEqual([
      { path: ["steps", 0, "args", 3], value: { shared: 1024 } },
      { path: ["steps", 0, "defines", "TILE"], value: 16 },
      ...["a", "c", "table"].map((name) => ({ path: ["buffers", name, "memory"], value: { type: 1 } })),
    ]);
    expect(MATMUL).toEqual(before);
  });

  it("compiles in the numbers that have no slider, and keeps their links", () => {
    const args = [
      1,
      "a",
      { value: "0x2" },
      { length: "a" },
      { value: 3, range: [0, 9] },
      { counter: [0, 1] },
    ];
    const on = vary({ ...MATMUL, steps: [{ kernel: "m.c", threads: [1], args }] }, "constants=on").experiment;
    const constants = (constant) => [
      { value: 1, constant },
      "a",
      { value: "0x2", constant },
      { length: "a", constant },
      ...args.slice(4),
    ];
    expect(on.steps[0].args).toEqual(constants(true));
    expect(vary(on, "constants=off").experiment.steps[0].args).toEqual(constants(false));
  });

  it("divides the threads of the steps that set a define, from the value that they have", () => {
    const steps = [
      { kernel: "a.c", threads: [101, 7], defines: { VEC: 2 } },
      { kernel: "b.c", threads: { of: "a", per: 2 }, defines: { VEC: 2 } },
      { kernel: "c.c", threads: [64] },
    ];
    const threadsAt = (value) =>
      vary({ ...MATMUL, steps }, `perThread.VEC=${value}`).experiment.steps.map(({ threads }) => threads);
    expect(threadsAt(8)).toEqual([[26, 7], { of: "a", per: 8 }, [64]]);
    expect(threadsAt(1)).toEqual([[202, 7], { of: "a" }, [64]]);
  });

  it("reaches a step inside a group", () => {
    expect(vary(REDUCTION, "floats@2=fast").edits).toEqual([
      { path: ["steps", 1, "steps", 0, "floats"], value: "fast" },
    ]);
  });
});

describe("a plan", () => {
  const AXES = ["define.TILE=8,16", "+workgroup=8x8,16x16", "size=64,128"];

  it("advances linked axes together, and keeps each problem's variants together", () => {
    expect(plan(AXES).variants.map(({ settings }) => describeSettings(settings))).toEqual([
      "TILE 8, workgroup 8×8, size 64",
      "TILE 16, workgroup 16×16, size 64",
      "TILE 8, workgroup 8×8, size 128",
      "TILE 16, workgroup 16×16, size 128",
    ]);
  });

  it("takes a linked size for another problem, and a linked scalar for the same one", () => {
    const { dimensions } = plan(["workgroup=8,16", "+size=64,128", "define.TILE=8,16", "+argument.4=8,16"]);
    expect(dimensions.map(({ changesResult }) => changesResult)).toEqual([true, false]);
  });

  it("takes a size for the same problem only if it grows no buffer and falls as a define rises", () => {
    const isProblem = (values, buffers) =>
      planSweep(
        MATMUL,
        [parseAxis("define.VEC=1,3"), { vary: "size", values, buffers, linked: true }],
        "sweep",
      ).dimensions[0].changesResult;
    expect([isProblem([64, 22], []), isProblem([64, 22]), isProblem([64, 192], [])]).toEqual([
      false,
      true,
      true,
    ]);
  });

  it("takes a size that falls as an argument rises for another problem, unless it is told otherwise", () => {
    const size = { vary: "size", values: [64, 16], buffers: [] };
    const isProblem = (more) =>
      planSweep(MATMUL, [size, { ...parseAxis("+argument.4=1,4"), ...more }], "sweep").dimensions[0]
        .changesResult;
    expect([isProblem({}), isProblem({ changesResult: false })]).toEqual([true, false]);
  });

  it("tunes only what leaves the result alone", () => {
    const { dimensions } = plan([...AXES, "argument.4=1,2", "argument.3=256,512"], "tune");
    expect(dimensions.map(({ label }) => label)).toEqual(["TILE", "argument 3"]);
  });

  it.each([
    [[], /nothing to vary/],
    [["size=1,2"], /nothing to tune/],
    [["argument.1=1"], /no step has a number/],
    [["floats@2=fast"], /the last step is step 1/],
    [["define.A=1,2", "+define.B=1"], /as many values/],
    [["define.A=1..2^30", "define.B=1..2^30", "define.C=1..2^30"], /29791 variants, more than the limit/],
  ])("refuses %j", (texts, message) => {
    expect(() => plan(texts, "tune")).toThrow(message);
  });
});
